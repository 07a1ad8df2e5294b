import { mdiChevronLeft, mdiChevronRight, mdiClose, mdiDownload, mdiPause, mdiPlay } from "@mdi/js";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Mark } from "../../api-types.ts";
import { download } from "../api.ts";
import { useNow } from "../hooks.ts";
import { type House, lanes, type Thing } from "../live.ts";
import { Causes } from "../parts/causes.tsx";
import { Icon } from "../parts/icon.tsx";
import { PageHead } from "../parts/page.tsx";
import { attempt } from "../parts/toasts.tsx";
import { useStore } from "../store.ts";
import { clockTime, span } from "../words.ts";
import { describeMark, Lane, marksIn, timeOf, type View } from "./lane.tsx";

const LENGTHS_MS = [10_000, 60_000, 600_000, 3_600_000, 86_400_000];
const ROLES = [
  ["input", "Inputs"],
  ["rule", "Rules"],
  ["output", "Outputs"],
] as const;
const LISTED = 15;

function Why({ mark, marks, onClose }: { mark: Mark; marks: readonly Mark[]; onClose: () => void }): VNode {
  const next = mark.event ? undefined : marks.find(({ serial, event }) => serial > mark.serial && !event);
  return (
    <section class="card why" aria-label="Why">
      <div class="dialog-head">
        <div>
          <h2>
            {mark.id}: {describeMark(mark)}
          </h2>
          <p class="muted">
            at {clockTime(timeOf(mark), 3)}
            {next && `, for ${span(timeOf(next) - timeOf(mark))}`}
          </p>
        </div>
        <button type="button" class="plain square" aria-label="Close" onClick={onClose}>
          <Icon path={mdiClose} />
        </button>
      </div>
      <Causes causes={mark.causes} />
    </section>
  );
}

export function TimelinePage({ house }: { house: House }): VNode {
  const byThing = useStore(lanes);
  const [length, setLength] = useState(60_000);
  const [pausedAt, setPausedAt] = useState<number | undefined>(undefined);
  const [showsQuiet, setShowsQuiet] = useState(false);
  const [chosen, setChosen] = useState<Mark | undefined>(undefined);
  const now = useNow(length > 60_000 ? 2000 : 200);
  const to = pausedAt ?? now;
  const view: View = { from: to - length, to };

  const things = [...house.things.values()].filter(({ id }) => byThing.has(id));
  // An event that is named like a state only repeats the change.
  const newsOf = ({ id, kind }: Thing): Mark[] =>
    marksIn(byThing.get(id) ?? [], view).filter(
      ({ causes, event = "" }) => causes[0] !== `${id} started that way` && !kind.states.includes(event),
    );
  const busy = things.filter((thing) => newsOf(thing).length > 0);
  const shown = showsQuiet || busy.length === 0 ? things : busy;
  const latest = busy.flatMap(newsOf).sort((a, b) => b.serial - a.serial);

  function choose(mark: Mark): void {
    setChosen(mark);
    setPausedAt(to);
  }
  function zoom(wanted: number): void {
    setLength(wanted);
    if (chosen && pausedAt) setPausedAt(Math.min(now, timeOf(chosen) + wanted / 2));
  }
  const moveTo = (end: number): void => setPausedAt(end < now ? end : undefined);
  const save = (): Promise<unknown> =>
    attempt(download(`api/recording?last=${Math.ceil(now - view.from)}ms`, "recording.scenario"));

  return (
    <>
      <PageHead title="Timeline" lead="Choose a change to see why it happened.">
        <button type="button" onClick={save} title="From the start of this view until now, for homewire simulate">
          <Icon path={mdiDownload} /> Download as scenario
        </button>
      </PageHead>
      <div class="toolbar">
        <fieldset class="segments" aria-label="Length of the view">
          {LENGTHS_MS.map((each) => (
            <button key={each} type="button" aria-pressed={each === length} onClick={() => zoom(each)}>
              {span(each)}
            </button>
          ))}
        </fieldset>
        <div class="row">
          <button type="button" class="square" aria-label="Earlier" onClick={() => moveTo(to - length / 2)}>
            <Icon path={mdiChevronLeft} />
          </button>
          <button
            type="button"
            class="square"
            aria-label={pausedAt ? "Follow live" : "Pause"}
            onClick={() => setPausedAt(pausedAt ? undefined : now)}
          >
            <Icon path={pausedAt ? mdiPlay : mdiPause} />
          </button>
          <button
            type="button"
            class="square"
            aria-label="Later"
            disabled={!pausedAt}
            onClick={() => moveTo(to + length / 2)}
          >
            <Icon path={mdiChevronRight} />
          </button>
        </div>
        <label class="check">
          <input type="checkbox" checked={showsQuiet} onChange={() => setShowsQuiet(!showsQuiet)} /> Quiet lanes too
        </label>
      </div>
      <div class="split timeline">
        <section class="card analyser" aria-label="Lanes">
          <div class="lane axis">
            <div>
              <span>{length > 3_600_000 ? "a day before" : clockTime(view.from)}</span>
              <span>{clockTime(to - length / 2)}</span>
              <span>{pausedAt ? clockTime(to) : "now"}</span>
            </div>
          </div>
          {ROLES.map(([role, title]) => {
            const members = shown.filter(({ kind }) => kind.role === role);
            return (
              members.length > 0 && (
                <div key={role}>
                  <h2 class="label">{title}</h2>
                  {members.map((thing) => (
                    <Lane
                      key={thing.id}
                      thing={thing}
                      marks={byThing.get(thing.id) ?? []}
                      view={view}
                      chosen={chosen}
                      choose={choose}
                    />
                  ))}
                </div>
              )
            );
          })}
        </section>
        <div class="stack">
          <div class="why-place" aria-live="polite">
            {chosen && <Why mark={chosen} marks={byThing.get(chosen.id) ?? []} onClose={() => setChosen(undefined)} />}
          </div>
          <section class="card changes">
            <h2>Changes in view</h2>
            {latest.length === 0 && <p class="empty">Nothing changed in this time.</p>}
            <ol>
              {latest.slice(0, LISTED).map((mark) => (
                <li key={mark.serial}>
                  <button
                    type="button"
                    class="plain"
                    aria-pressed={mark.serial === chosen?.serial}
                    onClick={() => choose(mark)}
                  >
                    <time class="muted">{clockTime(timeOf(mark))}</time> <code>{mark.id}</code>{" "}
                    <span>{describeMark(mark)}</span>
                  </button>
                </li>
              ))}
            </ol>
            {latest.length > LISTED && <p class="muted small">and {latest.length - LISTED} before these</p>}
          </section>
        </div>
      </div>
    </>
  );
}
