import type { VNode } from "preact";
import type { Thing } from "../live.ts";
import { spoken, titleOf } from "../words.ts";
import { act } from "./acting.ts";

/** Stands in for the other board or topic: any of its states, and the events that are no state. */
export function Remote({ thing: { id, state, kind } }: { thing: Thing }): VNode {
  // A number is set with the dial.
  const states = kind.states.filter((each) => each !== "ok");
  return (
    <fieldset class="presets" aria-label={`What ${titleOf(id)} reports`}>
      {states.map((each) => (
        <button key={each} type="button" aria-pressed={each === state} onClick={() => act(`set ${id} ${each}`)}>
          {spoken(each)}
        </button>
      ))}
      {kind.events
        .filter((each) => !states.includes(each))
        .map((each) => (
          <button key={each} type="button" class="event" onClick={() => act(`set ${id} ${each}`)}>
            {spoken(each)}
          </button>
        ))}
    </fieldset>
  );
}
