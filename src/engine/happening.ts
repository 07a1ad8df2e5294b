import type { LineLevel } from "../hardware/stop-levels.ts";
import type { Micros } from "../values/quantities.ts";
import { DEBOUNCE_TIMER, type NoticeLevel, type Status } from "./machine.ts";

/** Why a machine took a step. Chains end at the start, an edge, a timer or a user. */
export type Cause =
  | { readonly type: "start" }
  | { readonly type: "user"; readonly via: string }
  | { readonly type: "edge"; readonly thing: string }
  | { readonly type: "timer"; readonly thing: string; readonly name: string }
  | { readonly type: "event"; readonly thing: string; readonly name: string; readonly parent: Cause }
  | { readonly type: "change"; readonly thing: string; readonly parent: Cause }
  | { readonly type: "rule"; readonly thing: string; readonly parent: Cause };

interface OfThing {
  readonly thing: string;
  readonly at: Micros;
}

/** What observers are told, once the outputs have been written. */
export type Happening =
  | (OfThing & { readonly type: "change"; readonly status: Status; readonly cause: Cause })
  | (OfThing & { readonly type: "event"; readonly name: string })
  | (OfThing & { readonly type: "notice"; readonly level: NoticeLevel; readonly message: string })
  | (OfThing & { readonly type: "memory"; readonly memory: unknown })
  /** The levels to set should the process die now. Also told before any output is first driven. */
  | { readonly type: "stop_levels"; readonly levels: readonly LineLevel[] };

export type Observer = (happening: Happening) => void;

/** Completes "light.hall on …". An input that only follows its pin needs no explanation. */
export function describeCause(cause: Cause): string | undefined {
  switch (cause.type) {
    case "start":
      return "at start";
    case "user":
      return `by ${cause.via}`;
    case "edge":
      return undefined;
    case "timer":
      return cause.name === DEBOUNCE_TIMER ? undefined : `on its ${cause.name} timer`;
    case "event":
      return `on ${cause.thing} ${cause.name}`;
    case "change":
      return `after ${cause.thing} changed`;
    case "rule":
      return `by ${cause.thing} ${describeCause(cause.parent) ?? ""}`.trimEnd();
  }
}
