import { mdiContactlessPayment, mdiPlus } from "@mdi/js";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { TokenPage } from "../../api-types.ts";
import { useFetched } from "../hooks.ts";
import { type House, revisions } from "../live.ts";
import { Icon } from "../parts/icon.tsx";
import { Note, PageHead } from "../parts/page.tsx";
import { useStore } from "../store.ts";
import { AuditLog } from "./audit.tsx";
import { type Purpose, TokenForm } from "./token-form.tsx";
import { StorageNote, TokenList } from "./tokens.tsx";

const SEARCH_FROM = 8;
const LISTED = 50;

export function DoorPage({ house }: { house: House }): VNode {
  const [purpose, setPurpose] = useState<Purpose | undefined>(undefined);
  const [search, setSearch] = useState("");
  const path = `api/tokens?first=${LISTED}&search=${encodeURIComponent(search)}`;
  const { data: page, problem } = useFetched<TokenPage>(path, useStore(revisions.tokens));
  const mayEdit = page?.storage === "file" || page?.storage === "memory";
  return (
    <>
      <PageHead title="Door" lead="Who may come in, and who did.">
        {mayEdit && (
          <div class="row">
            <button type="button" class="primary" onClick={() => setPurpose({ way: "enrol" })}>
              <Icon path={mdiContactlessPayment} /> Enrol a card
            </button>
            <button type="button" onClick={() => setPurpose({ way: "code" })}>
              <Icon path={mdiPlus} /> Add a code
            </button>
          </div>
        )}
      </PageHead>
      <div class="split halves">
        <section class="card" aria-label="Cards and codes">
          <h2>Cards and codes</h2>
          {problem && <Note tone="danger">{problem}</Note>}
          {page && (
            <>
              {(search || page.total >= SEARCH_FROM) && (
                <input
                  type="search"
                  aria-label="Find a name"
                  placeholder="Find a name"
                  value={search}
                  onInput={({ currentTarget }) => setSearch(currentTarget.value)}
                />
              )}
              {page.total === 0 && (
                <p class="empty">{search ? "Nobody has that name." : "There are none, so everyone is denied."}</p>
              )}
              <TokenList tokens={page.tokens} edit={mayEdit ? (token) => setPurpose({ token }) : undefined} />
              {page.total > LISTED && (
                <p class="muted">and {(page.total - LISTED).toLocaleString()} more. Search to find them.</p>
              )}
              <StorageNote page={page} />
            </>
          )}
        </section>
        <AuditLog enrol={mayEdit ? (card) => setPurpose({ way: "card", card }) : undefined} />
      </div>
      {purpose && <TokenForm house={house} purpose={purpose} onClose={() => setPurpose(undefined)} />}
    </>
  );
}
