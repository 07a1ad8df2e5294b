import type { Pin } from "../values/pin.ts";
import type { Fraction, Micros } from "../values/quantities.ts";

/** Everything here is electrical: 1 is high. The runner applies `active`. */

export const FASTEST_SOFTWARE_PWM_HERTZ = 2000;

export interface InputSpec {
  /** The id of the thing, for messages and for the kernel's consumer label. */
  readonly owner: string;
  readonly pin: Pin;
  readonly pull: "up" | "down" | "none";
  /** It will be opened by `openPulses`. */
  readonly isForPulses?: true;
}

export interface PwmSpec {
  /** With `channel`, the pin is a channel of a PWM chip. With `analog` it is one of a converter, which has `bits`. */
  readonly source: "auto" | "software" | "channel" | "analog";
  readonly hertz: number;
  readonly bits?: number | undefined;
  readonly isServo?: boolean | undefined;
}

export interface OutputSpec {
  readonly owner: string;
  readonly pin: Pin;
  /** The duty at which the load is off, and to which a deadline returns the line. */
  readonly offDuty: 0 | 1;
  readonly pwm?: PwmSpec | undefined;
  /** It only ever pulls low, so that two of them may be joined. */
  readonly isOpenDrain?: boolean | undefined;
}

export interface EdgeListener {
  /** Called in the order of the timestamps, across all lines. */
  edge(high: boolean, at: Micros): void;
  /** The edges that followed `at` were dropped. Later calls to `edge` end on the true level. */
  lost(edges: number, at: Micros): void;
}

/** `line` is 0 or 1. The pair's pulses are numbered from 1, so a number that never comes is a lost pulse. */
export type PulseListener = (line: number, sequence: number, at: Micros) => void;

export interface InputLine {
  read(): boolean;
  close(): void;
}

export interface OutputLine {
  /** At `until` the line goes to its off duty, even if JavaScript is blocked. Each write replaces the last. */
  write(duty: Fraction, until: Micros): void;
  /** Goes to another frequency, or as near as it can. Absent where the frequency is fixed. */
  tune?(hertz: number): void;
  /** Where the kernel lets it, the line keeps its level. Software PWM settles on the nearer one. */
  close(): void;
}

/** How the config names chips. */
export interface Chips {
  /** The header chip's label, on a board that is no Raspberry Pi. */
  readonly header?: string | undefined;
  readonly named: readonly NamedChip[];
}

export interface NamedChip {
  readonly name: string;
  readonly label?: string | undefined;
  readonly device?: string | undefined;
  readonly pigpiod?: { readonly host: string; readonly port: number } | undefined;
  readonly bus?: boolean | undefined;
  readonly poll?: Micros | undefined;
  readonly lag?: Micros | undefined;
}

const BUS_DEVICE = /^(\d+-[0-9a-f]{4}|spi\d+\.\d+)$/i;
const EXPANDER_LABEL = /^(mcp23|pc[af](85|95|96)|max73|74(hc|lvc))/i;

export function isExpander({ label = "" }: NamedChip): boolean {
  return EXPANDER_LABEL.test(label);
}

/** As far as the config tells. */
export function isOnBus(chip: NamedChip): boolean {
  if (chip.pigpiod) return false;
  return chip.bus ?? (isExpander(chip) || BUS_DEVICE.test(chip.device ?? chip.label ?? ""));
}

export interface Port {
  /** Throws a HardwareError with every reason why these lines cannot be had. Drives nothing. `ours` will be let go first. */
  verify(inputs: readonly InputSpec[], outputs: readonly OutputSpec[], ours?: ReadonlySet<string>): void;
  /** Loads the code that these chips need, before `useChips` may have them. */
  loadFor?(chips: Chips): Promise<void>;
  /** For the lines that are asked for from now on. */
  useChips(chips: Chips): void;
  openInput(spec: InputSpec, listener: EdgeListener): InputLine;
  /** Two lines of one chip, of which only falling edges are wanted, however short the pulse. */
  openPulses(first: InputSpec, second: InputSpec, listener: PulseListener): Pick<InputLine, "close">;
  /** The line never has another duty between its previous one and this. */
  openOutput(spec: OutputSpec, duty: Fraction, until: Micros): OutputLine;
  /** Calls back, within this call or later, once `read` shows what the writes so far have done to that input. */
  refresh(input: InputSpec, done: () => void): void;
  /** Why the line is out of reach for now, if it is. It gives no edges meanwhile, and writes wait for its return. */
  problemWith?(spec: InputSpec | OutputSpec): string | undefined;
  /** Calls back, between turns, when that has changed for any line. */
  watchReach?(onChange: () => void): void;
  /** Resolves once the writes so far are made, with why any could not be. Absent where each is made at once. */
  flush?(): Promise<readonly string[]> | undefined;
  /** Delivers the edges that are waiting. */
  drain(): void;
  /** Calls back only if edges would be delivered and deadlines met. */
  probe(onAlive: () => void): void;
  close(): void;
}

export class HardwareError extends Error {
  /** Each names the thing, the cause and the remedy. */
  readonly problems: readonly string[];

  constructor(...problems: readonly string[]) {
    super(problems.join("\n"));
    this.problems = problems;
  }
}
