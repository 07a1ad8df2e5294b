import { type Fraction, formatPercent, type Micros } from "../values/quantities.ts";
import type { WallTime } from "./clock.ts";
import type { Command } from "./command.ts";
import type { Decision } from "./decision.ts";
import type { Oracle } from "./oracle.ts";

/** What others see of a thing. */
export interface Status {
  readonly state: string;
  /** Of a dimmable output: its level or, while it is off, the level that it comes back at. */
  readonly level?: Fraction;
  /** Of a sensor. */
  readonly value?: number;
  readonly unit?: string;
  /** More for people to read. */
  readonly detail?: string | undefined;
  /** For things of its kind on other boards, and not for people. */
  readonly shared?: string | undefined;
}

/** The state of a thing that is out of reach. No rule may take it for a press, an opening or a closing. */
export const UNAVAILABLE = "unavailable";

/** The state of a thing that has yet to start. */
export const NOT_STARTED = "";

export interface Emitted {
  readonly type: "event";
  readonly thing: string;
  readonly name: string;
  /** For the machines that listen. It may be a secret, so no observer shows it. */
  readonly detail: unknown;
  readonly at: Micros;
  readonly cause: Cause;
}

export interface Change {
  readonly type: "change";
  readonly thing: string;
  readonly status: Status;
  /** The state before, which is the same where only a number moved, and empty for a thing's first status. */
  readonly was: string;
  readonly at: Micros;
  readonly cause: Cause;
}

export type Input<C extends Command = never> =
  /** `line` indexes the thing's input lines. */
  | { readonly type: "edge"; readonly line: number; readonly active: boolean }
  | { readonly type: "edges_lost"; readonly line: number; readonly edges: number }
  | { readonly type: "pulse"; readonly line: number; readonly sequence: number; readonly at: Micros }
  /** Its chip has gone away, with that problem, or is back with these `levels`. Only inputs' machines are told. */
  | { readonly type: "reach"; readonly problem: string | undefined; readonly levels: readonly boolean[] }
  | { readonly type: "answer"; readonly question: unknown; readonly answer: unknown; readonly cause: Cause }
  | { readonly type: "timer"; readonly name: string }
  /** From the network. The thing's kind says what it holds, which may be a code. */
  | { readonly type: "message"; readonly content: unknown }
  /** The wall clock has been set, or has gained or lost trust. */
  | { readonly type: "clock" }
  | Emitted
  | Change
  /** A user's command has no further cause. */
  | {
      readonly type: "command";
      readonly sender: string;
      readonly target?: string;
      readonly command: C;
      readonly cause: Cause | undefined;
    };

/** Why a machine took a step is its input. Chains of causes end at the start, an edge, a timer or a user. */
export type Cause = Input<Command> | { readonly type: "start" };

/** The timer that only confirms an edge, and so is no cause of its own. */
export const DEBOUNCE_TIMER = "debounce";

export type NoticeLevel = "info" | "warning";

/** A machine's only view of the world, and its only way to affect it. */
export interface Turn {
  /**
   * When the input happened, which after a stall lies in the past.
   * Outputs cannot act in the past, so for them it is always the present.
   */
  readonly now: Micros;
  /** Only for opening hours and schedules. Durations use `now`. */
  wall(): WallTime;
  statusOf(id: string): Status;
  /** When that thing's status last changed; minus infinity if it has not since the start. */
  changedAt(id: string): Micros;
  /** Whether another thing listens for this event of ours. */
  isHeard(event: string): boolean;

  /** Sets one of the thing's output lines, 0 being off. At `until` it goes off without the machine's help. */
  drive(line: number, duty: Fraction, until: Micros): void;
  /** Gives a PWM line another frequency, where it can have one. */
  tune(line: number, hertz: number): void;
  emit(event: string, detail?: unknown): void;
  command<C extends Command>(id: string, command: C): void;
  /** Replaces the timer of that name. NEVER cancels it. */
  setTimer(name: string, due: Micros): void;
  /** The answer comes as a later input, and nothing waits for it. */
  ask<Question>(oracle: Oracle<Question>, question: Question): void;
  notice(level: NoticeLevel, message: string): void;
  /** Says why it did not act, for `homewire why`. It completes the thing's id to a sentence. */
  refuse(reason: string): void;
  /** Puts it in the audit log. */
  decide(decision: Decision): void;
}

export interface Boot<Memory, State = unknown> {
  /** Whether each input line is active. Empty while its chip is away. */
  readonly levels: readonly boolean[];
  /** What `remember` gave before the service last stopped. */
  readonly memory: Memory | undefined;
  /** What to add to a time in `memory`. Not 0 after a reboot, which restarts the monotonic clock. */
  readonly timeShift: Micros;
  /** Its state until now, where a reload has changed its options. */
  readonly previous: State | undefined;
}

/** Its functions are called without `this`. States are immutable. A step that changes nothing returns the state that it was given. */
export interface Machine<State = unknown, C extends Command = Command, Memory = unknown> {
  /** The events of other things that reach `step`. */
  readonly listens?: readonly { readonly thing: string; readonly event: string }[];
  /** The things whose changes of status reach `step`. */
  readonly watches?: readonly string[];
  /** Whether `clock` inputs do. */
  readonly watchesClock?: boolean;
  start(boot: Boot<Memory, NoInfer<State>>, turn: Turn): State;
  step(state: State, input: Input<C>, turn: Turn): State;
  status?(state: State): Status;
  /** What should outlive a restart, as JSON data. */
  remember?(state: State): Memory | undefined;
}

export function describeStatus({ state, level, value, unit, detail }: Status): string {
  if (value !== undefined) return `${value} ${unit ?? ""}`.trimEnd();
  const text = level === undefined || state === "off" ? state : `${state} ${formatPercent(level)}`;
  return detail ? `${text}, ${detail}` : text;
}

/** The level that an output is at. */
export function effectiveLevel({ state, level }: Status): Fraction {
  return state === "off" || state === UNAVAILABLE ? 0 : (level ?? 1);
}
