import type { OutputLine, OutputSpec, Port } from "../hardware/port.ts";
import { type Fraction, type Micros, NEVER } from "../values/quantities.ts";
import type { OutputWiring } from "./kind.ts";

/** One output line of a thing. Turns logical duties into electrical ones, and knows its stop level. */
export class Output {
  readonly spec: OutputSpec;
  /** Whether the stop level follows the present one. */
  readonly keeps: boolean;
  readonly #stopsOn: boolean;
  #line: OutputLine | undefined;
  #duty: Fraction;
  #until: Micros = NEVER;

  constructor(owner: string, { pin, pwm, activeLow, stop }: OutputWiring) {
    this.spec = { owner, pin, pwm, offDuty: activeLow ? 1 : 0 };
    this.keeps = stop === "keep";
    this.#stopsOn = stop === "on";
    this.#duty = this.spec.offDuty;
  }

  get duty(): Fraction {
    return this.#duty;
  }

  get stopDuty(): Fraction {
    if (this.#stopsOn) return 1 - this.spec.offDuty;
    // Nothing would end a pulse that was kept.
    return this.keeps && this.#until === NEVER ? this.#duty : this.spec.offDuty;
  }

  /** Before `open`, this only chooses the duty that goes into the line request. */
  drive(logical: Fraction, until: Micros): void {
    const duty = this.spec.offDuty === 0 ? logical : 1 - logical;
    if (duty === this.#duty && until === this.#until) return;
    this.#line?.write(duty, until);
    this.#duty = duty;
    this.#until = until;
  }

  open(port: Port): void {
    this.#line = port.openOutput(this.spec, this.#duty, this.#until);
  }

  writeStopDuty(): void {
    this.#line?.write(this.stopDuty, NEVER);
  }

  close(): void {
    this.#line?.close();
    this.#line = undefined;
  }
}
