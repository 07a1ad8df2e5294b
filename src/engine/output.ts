import type { OutputLine, OutputSpec, Port } from "../hardware/port.ts";
import { type Fraction, type Micros, NEVER } from "../values/quantities.ts";
import { type House, type OutputWiring, outputsOf } from "./kind.ts";

/** One output line of a thing. Turns logical duties into electrical ones, and knows its stop level. */
export interface Output {
  readonly spec: OutputSpec;
  /** Returns whether that has moved the stop level. Before `open`, it only chooses the duty of the line request. */
  drive(logical: Fraction, until: Micros): boolean;
  tune(hertz: number): void;
  /** The arguments of the last `drive`. */
  driven(): readonly [logical: Fraction, until: Micros];
  duty(): Fraction;
  stopAs(stop: OutputWiring["stop"]): void;
  stopDuty(): Fraction;
  /** Does nothing if it is open. */
  open(port: Port): void;
  /** Writes the last duty before `close`. */
  leave(duty: Fraction): void;
  close(): void;
}

export function specOf(owner: string, { pin, pwm, activeLow, isOpenDrain }: OutputWiring): OutputSpec {
  return { owner, pin, pwm, offDuty: activeLow ? 1 : 0, isOpenDrain };
}

export function outputSpecsOf({ things }: House): OutputSpec[] {
  return things.flatMap((thing) => outputsOf(thing).map((wiring) => specOf(thing.id, wiring)));
}

export function createOutput(owner: string, wiring: OutputWiring): Output {
  const spec = specOf(owner, wiring);
  const { offDuty } = spec;
  let { stop } = wiring;
  let line: OutputLine | undefined;
  let logicalDuty: Fraction = 0;
  let duty: Fraction = offDuty;
  let hertz = spec.pwm?.hertz;
  let deadline: Micros = NEVER;

  return {
    spec,
    drive(logical, until) {
      if (logical === logicalDuty && until === deadline) return false;
      const wanted = offDuty === 1 ? 1 - logical : logical;
      line?.write(wanted, until);
      logicalDuty = logical;
      duty = wanted;
      deadline = until;
      return stop === "keep";
    },
    tune(wanted) {
      if (wanted !== hertz) line?.tune?.(wanted);
      if (line) hertz = wanted;
    },
    driven: () => [logicalDuty, deadline],
    duty: () => duty,
    stopAs(choice) {
      stop = choice;
    },
    stopDuty() {
      if (stop === "on") return 1 - offDuty;
      // Nothing would end a pulse that was kept.
      return stop === "keep" && deadline === NEVER ? duty : offDuty;
    },
    open(port) {
      line ??= port.openOutput(spec, duty, deadline);
    },
    leave: (last) => line?.write(last, NEVER),
    close() {
      line?.close();
      line = undefined;
    },
  };
}
