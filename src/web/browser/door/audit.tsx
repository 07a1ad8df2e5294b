import { mdiDownload } from "@mdi/js";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { AuditPage, AuditRow } from "../../api-types.ts";
import { download } from "../api.ts";
import { useFetched } from "../hooks.ts";
import { lastDecision, revisions } from "../live.ts";
import type { Tone } from "../looks.ts";
import { Icon } from "../parts/icon.tsx";
import { Note } from "../parts/page.tsx";
import { attempt } from "../parts/toasts.tsx";
import { useStore } from "../store.ts";
import { clockTime, dayOf, spoken, titleOf } from "../words.ts";

const PAGE = 50;
const MOST = 1000;
const TONES: Readonly<Record<string, Tone>> = {
  granted: "active",
  denied: "warning",
  refused: "warning",
  lockout: "danger",
  alert: "danger",
};

type Enrol = ((card: string) => void) | undefined;

function Entry({ record, enrol }: { record: AuditRow; enrol: Enrol }): VNode {
  const { time, synced, door, user, result, text, card } = record;
  return (
    <li>
      <time class="muted" title={synced ? undefined : "The clock was not synchronised"}>
        {clockTime(Date.parse(time))}
        {!synced && "?"}
      </time>
      <div class="grow">
        <span class={`tag ${TONES[result] ?? "rest"}`}>{spoken(result)}</span>{" "}
        <strong>
          <bdi>{user}</bdi>
        </strong>
        <p class="muted">
          {door.includes(".") && `${titleOf(door)}: `}
          {text}
        </p>
      </div>
      {card && enrol && (
        <button type="button" class="slim" aria-label={`Add card ${card}`} onClick={() => enrol(card)}>
          Add
        </button>
      )}
    </li>
  );
}

export function AuditLog({ enrol }: { enrol: Enrol }): VNode {
  const [filter, setFilter] = useState({ search: "", result: "" });
  const [last, setLast] = useState(PAGE);
  const query = new URLSearchParams(filter);
  const revision = `${useStore(revisions.config)} ${JSON.stringify(useStore(lastDecision))}`;
  const { data, problem } = useFetched<AuditPage>(`api/audit?${query}&last=${last}`, revision);
  const records = data?.records ?? [];
  const dayAt = (index: number): string => dayOf(Date.parse(records[index]?.time ?? ""));
  return (
    <section class="card" aria-label="Audit log">
      <div class="row">
        <h2 class="grow">Audit log</h2>
        <button type="button" class="slim" onClick={() => attempt(download(`api/audit.csv?${query}`, "audit.csv"))}>
          <Icon path={mdiDownload} /> CSV
        </button>
      </div>
      <div class="row">
        <input
          type="search"
          class="grow"
          aria-label="Search the log"
          placeholder="Name, door or reason"
          value={filter.search}
          onInput={({ currentTarget }) => setFilter({ ...filter, search: currentTarget.value })}
        />
        <select
          aria-label="Result"
          value={filter.result}
          onChange={({ currentTarget }) => setFilter({ ...filter, result: currentTarget.value })}
        >
          <option value="">All results</option>
          {data?.results.map((result) => (
            <option key={result} value={result}>
              {spoken(result)}
            </option>
          ))}
        </select>
      </div>
      {problem && <Note tone="danger">{problem}</Note>}
      {data && records.length === 0 && (
        <p class="empty">{filter.search || filter.result ? "Nothing matches." : "Nobody has come or gone yet."}</p>
      )}
      <ol class="list audit">
        {records.flatMap((record, index) => [
          dayAt(index) !== dayAt(index - 1) && (
            <li key={`day ${index}`} class="label">
              {dayAt(index)}
            </li>
          ),
          <Entry key={`${records.length - index} ${record.time}`} record={record} enrol={enrol} />,
        ])}
      </ol>
      {data?.hasMore &&
        (last < MOST ? (
          <button type="button" onClick={() => setLast(Math.min(MOST, 2 * last))}>
            Show older
          </button>
        ) : (
          <p class="muted">Search, or download the CSV, for older ones.</p>
        ))}
    </section>
  );
}
