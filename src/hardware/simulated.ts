import { formatPin, type Pin } from "../values/pin.ts";
import { type Fraction, type Micros, NEVER } from "../values/quantities.ts";
import {
  type EdgeListener,
  HardwareError,
  type InputLine,
  type InputSpec,
  type OutputLine,
  type OutputSpec,
  type Port,
  type PulseListener,
} from "./port.ts";

/** With `to`, it stands for a keypad's key, which is closed when low and then joins the pin to that row. */
export type Terminal = Pin & { readonly to?: Pin | undefined };

interface Wire {
  duty: Fraction;
  /** When it goes to `offDuty` by itself. */
  until: Micros;
  offDuty: Fraction;
  holder?: string | undefined;
  listener?: Pick<EdgeListener, "edge"> | undefined;
  /** Makes the write that waits for its chip's return. */
  catchUp?: (() => void) | undefined;
}

/** Pins in memory. As on a Raspberry Pi, an output keeps its level when it is let go. */
export class SimulatedPort implements Port {
  private readonly now: () => Micros;
  private readonly onWrite: ((pin: Pin, duty: Fraction) => void) | undefined;
  private readonly wires = new Map<string, Wire>();
  private readonly unplugged = new Set<string>();
  private readonly closedKeys = new Map<string, Terminal>();
  private onReach: (() => void) | undefined;

  /** `onWrite` hears of every request and write that gives an output a new duty. */
  constructor(now: () => Micros, onWrite?: (pin: Pin, duty: Fraction) => void) {
    this.now = now;
    this.onWrite = onWrite;
  }

  /** Drives an input from outside. */
  setLevel(pin: Terminal, high: boolean, at: Micros = this.now()): void {
    if (pin.to) {
      const name = `${formatPin(pin)} ${formatPin(pin.to)}`;
      if (high) this.closedKeys.delete(name);
      else this.closedKeys.set(name, pin);
      this.followRows(pin, at);
      return;
    }
    const wire = this.wire(pin, Number(high));
    if (wire.duty === Number(high)) return;
    wire.duty = Number(high);
    if (!this.problemWith({ pin })) wire.listener?.edge(high, at);
  }

  /** An output that is out of reach holds its level, past any deadline. */
  setPlugged(pins: readonly Pin[], isPlugged: boolean): void {
    const wires = pins.flatMap((pin) => this.wires.get(formatPin(pin)) ?? []);
    for (const pin of pins) this.unplugged[isPlugged ? "delete" : "add"](formatPin(pin));
    const isOn = ({ duty, offDuty }: Wire): number => Number(duty !== offDuty);
    // What is on may be about to go off, and that comes first.
    for (const wire of wires.sort((a, b) => isOn(b) - isOn(a))) {
      if (isPlugged) wire.catchUp?.();
      else Object.assign(wire, { duty: wire.until <= this.now() ? wire.offDuty : wire.duty, until: NEVER });
    }
    this.onReach?.();
  }

  problemWith({ pin }: Pick<InputSpec, "pin">): string | undefined {
    return this.unplugged.size > 0 && this.unplugged.has(formatPin(pin)) ? "it is unplugged" : undefined;
  }

  watchReach(onChange: () => void): void {
    this.onReach = onChange;
  }

  refresh(_input: InputSpec, done: () => void): void {
    done();
  }

  /** Undefined for a pin that nothing has driven or pulled. */
  dutyOf(pin: Pin): Fraction | undefined {
    const wire = this.wires.get(formatPin(pin));
    return wire && (wire.until <= this.now() ? wire.offDuty : wire.duty);
  }

  verify(inputs: readonly InputSpec[], outputs: readonly OutputSpec[], ours?: ReadonlySet<string>): void {
    const problems = [...inputs, ...outputs].flatMap(({ owner, pin }) => {
      const holder = this.wires.get(formatPin(pin))?.holder;
      return holder === undefined || ours?.has(formatPin(pin))
        ? []
        : [`${owner}: ${formatPin(pin)} is held by ${holder}`];
    });
    if (problems.length > 0) throw new HardwareError(...problems);
  }

  useChips(): void {
    // Every chip is there.
  }

  openInput(spec: InputSpec, listener: Pick<EdgeListener, "edge">): InputLine {
    this.verify([spec], []);
    const wire = this.wire(spec.pin, spec.pull === "up" ? 1 : 0);
    Object.assign(wire, { holder: spec.owner, listener });
    return { read: () => wire.duty === 1, close: () => this.release(wire) };
  }

  openPulses(first: InputSpec, second: InputSpec, listener: PulseListener): Pick<InputLine, "close"> {
    let sequence = 0;
    const inputs = [first, second].map((spec, line) =>
      this.openInput(spec, { edge: (high, at) => high || listener(line, ++sequence, at) }),
    );
    return {
      close() {
        for (const input of inputs) input.close();
      },
    };
  }

  openOutput(spec: OutputSpec, firstDuty: Fraction, firstUntil: Micros): OutputLine {
    this.verify([], [spec]);
    const wire = this.wire(spec.pin, Number.NaN);
    Object.assign(wire, { holder: spec.owner, offDuty: spec.offDuty });
    let last = { wanted: firstDuty, until: firstUntil };
    const write = (wanted: Fraction, until: Micros): void => {
      last = { wanted, until };
      wire.catchUp = () => write(wanted, until);
      if (this.problemWith(spec)) return;
      const duty = until <= this.now() ? spec.offDuty : wanted;
      const isNew = duty !== wire.duty;
      Object.assign(wire, { duty, until });
      if (isNew) this.onWrite?.(spec.pin, duty);
      for (const key of this.closedKeys.values()) this.followRows(key, this.now());
    };
    write(firstDuty, firstUntil);
    const close = (): void => {
      const duty = last.until === NEVER ? last.wanted : spec.offDuty;
      write(spec.pwm && spec.pin.chip !== undefined && spec.pwm.source !== "software" ? duty : Math.round(duty), NEVER);
      this.release(wire);
    };
    return { write, close };
  }

  drain(): void {
    // Edges are delivered as they are made, so none ever waits.
  }

  probe(onAlive: () => void): void {
    onAlive();
  }

  /** Lets go of every line just as it is, as the death of the process would. */
  close(): void {
    for (const wire of this.wires.values()) this.release(wire);
    this.onReach = undefined;
  }

  private followRows({ chip, line }: Pin, at: Micros): void {
    const keys = [...this.closedKeys.values()].filter((key) => key.chip === chip && key.line === line);
    this.setLevel({ chip, line }, !keys.some(({ to }) => to && this.dutyOf(to) === 0), at);
  }

  private release(wire: Wire): void {
    if (wire.until <= this.now()) wire.duty = wire.offDuty;
    Object.assign(wire, { until: NEVER, holder: undefined, listener: undefined, catchUp: undefined });
  }

  private wire(pin: Pin, dutyIfNew: Fraction): Wire {
    const wire = this.wires.get(formatPin(pin)) ?? { duty: dutyIfNew, until: NEVER, offDuty: 0 };
    this.wires.set(formatPin(pin), wire);
    return wire;
  }
}
