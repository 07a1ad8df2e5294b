import type { OutputLine, OutputSpec, Port } from "../hardware/port.ts";
import { type Fraction, type Micros, NEVER } from "../values/quantities.ts";
import type { OutputWiring } from "./kind.ts";

/** One output line of a thing. Turns logical duties into electrical ones, and knows its stop level. */
export interface Output {
  readonly spec: OutputSpec;
  /** Whether the stop level follows the present one. */
  readonly keeps: boolean;
  duty(): Fraction;
  stopDuty(): Fraction;
  /** Before `open`, this only chooses the duty that goes into the line request. */
  drive(logical: Fraction, until: Micros): void;
  open(port: Port): void;
  writeStopDuty(): void;
  close(): void;
}

export function createOutput(owner: string, { pin, pwm, activeLow, stop }: OutputWiring): Output {
  const offDuty = activeLow ? 1 : 0;
  const spec: OutputSpec = { owner, pin, pwm, offDuty };
  let line: OutputLine | undefined;
  let duty: Fraction = offDuty;
  let deadline: Micros = NEVER;

  function stopDuty(): Fraction {
    if (stop === "on") return 1 - offDuty;
    // Nothing would end a pulse that was kept.
    return stop === "keep" && deadline === NEVER ? duty : offDuty;
  }

  return {
    spec,
    keeps: stop === "keep",
    duty: () => duty,
    stopDuty,
    drive(logical, until) {
      const wanted = activeLow ? 1 - logical : logical;
      if (wanted === duty && until === deadline) return;
      line?.write(wanted, until);
      duty = wanted;
      deadline = until;
    },
    open(port) {
      line = port.openOutput(spec, duty, deadline);
    },
    writeStopDuty: () => line?.write(stopDuty(), NEVER),
    close() {
      line?.close();
      line = undefined;
    },
  };
}
