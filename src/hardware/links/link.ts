import type { Fraction, Micros } from "../../values/quantities.ts";
import type { InputSpec, OutputLine, OutputSpec } from "../port.ts";

/** One connection to a chip on a bus or over the network. No call waits for the chip. It ends at its first failure. */
export interface Link {
  /** How long the chip may take to confirm. */
  readonly patienceMs: number;
  /** Replaces the inputs. */
  watch(inputs: readonly InputSpec[]): void;
  open(spec: OutputSpec, duty: Fraction, until: Micros): OutputLine;
  /** Calls back, in order, once all that was asked before is done and the inputs have been read afresh. */
  confirm(isThorough: boolean, done: (levelOf: (line: number) => boolean | undefined) => void): void;
  /** Delivers the levels that are due. */
  drain?(): void;
  /** For a link that has not confirmed in time. */
  onSilence?(): void;
  close(): void;
}

export interface LinkListener {
  /** It may repeat the level that the line has. */
  level(line: number, high: boolean, at: Micros): void;
  /** `problem` has the cause and the remedy. */
  fail(problem: string): void;
}

/** Throws or rejects, with the cause and the remedy, if the chip is not there. */
export type Dial = (listener: LinkListener) => Link | Promise<Link>;
