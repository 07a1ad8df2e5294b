import type { LineLevel } from "../hardware/stop-levels.ts";
import type { Micros } from "../values/quantities.ts";
import { type Cause, type Change, DEBOUNCE_TIMER, type Emitted, type NoticeLevel } from "./machine.ts";

interface Notice {
  readonly type: "notice";
  readonly thing: string;
  readonly at: Micros;
  readonly level: NoticeLevel;
  readonly message: string;
}

/** What observers are told, once the outputs have been written. */
export type Happening =
  | Change
  | Emitted
  | Notice
  | { readonly type: "memory"; readonly thing: string; readonly memory: unknown }
  /** The levels to set should the process die now. Also told before any output is first driven. */
  | { readonly type: "stop_levels"; readonly levels: readonly LineLevel[] };

export type Observer = (happening: Happening) => void;

/** Completes "light.hall on …". An input that only follows its pin needs no explanation. */
export function describeCause(cause: Cause): string | undefined {
  switch (cause.type) {
    case "start":
      return "at start";
    case "edge":
    case "edges_lost":
      return undefined;
    case "timer":
      return cause.name === DEBOUNCE_TIMER ? undefined : `on its ${cause.name} timer`;
    case "event":
      return `on ${cause.thing} ${cause.name}`;
    case "change":
      return `after ${cause.thing} changed`;
    case "command":
      return `by ${cause.sender} ${(cause.cause && describeCause(cause.cause)) ?? ""}`.trimEnd();
  }
}
