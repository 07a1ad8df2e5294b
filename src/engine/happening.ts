import type { LineLevel } from "../hardware/stop-levels.ts";
import type { Micros } from "../values/quantities.ts";
import type { Command } from "./command.ts";
import type { Decision } from "./decision.ts";
import { type Cause, type Change, DEBOUNCE_TIMER, type Emitted, type Input, type NoticeLevel } from "./machine.ts";

interface Notice {
  readonly type: "notice";
  readonly thing: string;
  readonly at: Micros;
  readonly level: NoticeLevel;
  readonly message: string;
}

export interface Decided {
  readonly type: "decision";
  readonly thing: string;
  readonly at: Micros;
  readonly decision: Decision;
}

/** What observers are told, once the outputs have been written. */
export type Happening =
  | Change
  | Emitted
  | Notice
  | Decided
  | { readonly type: "refusal"; readonly thing: string; readonly at: Micros; readonly reason: string }
  /** What came into the house from outside. */
  | { readonly type: "input"; readonly thing: string; readonly at: Micros; readonly input: Input<Command> }
  | { readonly type: "memory"; readonly thing: string; readonly memory: unknown; readonly isUrgent: boolean }
  /** The levels to set should the process die now. Also told before any output is first driven. */
  | { readonly type: "stop_levels"; readonly levels: readonly LineLevel[] };

export type Observer = (happening: Happening) => void;

/** Completes "light.hall on …". An input that only follows its pin needs no explanation. */
export function describeCause(cause: Cause): string | undefined {
  switch (cause.type) {
    case "start":
      return "at start";
    case "clock":
      return "after the clock was set";
    case "reach":
      return cause.problem === undefined ? "as its chip answers" : "as its chip is away";
    case "edge":
    case "edges_lost":
    case "pulse":
      return undefined;
    case "message":
      return "over the network";
    case "answer":
      return describeCause(cause.cause);
    case "timer":
      return cause.name === DEBOUNCE_TIMER ? undefined : `on its ${cause.name} timer`;
    case "event":
      return `on ${cause.thing} ${cause.name}`;
    case "change":
      return `after ${cause.thing} changed`;
    case "command":
      return `by ${cause.sender} ${(cause.cause && describeCause(originOf(cause.cause))) ?? ""}`.trimEnd();
  }
}

/** Skips what rules said to each other on the way. */
function originOf(cause: Cause): Cause {
  return (cause.type === "command" || cause.type === "answer") && cause.cause ? originOf(cause.cause) : cause;
}

/** Blinking, and numbers that move by themselves, such as a sensor's value or a cover's position. */
export function isRoutine({ cause, was, status }: Change): boolean {
  return cause.type === "command" ? cause.command.isRoutine === true : was === status.state && cause.type !== "change";
}
