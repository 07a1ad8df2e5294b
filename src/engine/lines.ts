import type { EdgeListener, InputSpec, Port } from "../hardware/port.ts";
import { applyOffFirst, type LineLevel } from "../hardware/stop-levels.ts";
import { formatPin, type Pin } from "../values/pin.ts";
import type { Fraction, Micros } from "../values/quantities.ts";
import type { Take } from "./dispatcher.ts";
import { type House, type InputWiring, inputsOf, outputsOf, type Thing } from "./kind.ts";
import type { Input } from "./machine.ts";
import { createOutput, type Output, outputSpecsOf, specOf } from "./output.ts";

/** Where a thing's edges go. A reload points it at the thing's new actor. */
export interface Inlet {
  readonly id: string;
  take: Take;
}

interface HeldInputs {
  readonly inlet: Inlet;
  readonly wirings: readonly InputWiring[];
  readonly lines: readonly { read?(): boolean; close(): void }[];
}

export interface PinLevel {
  readonly pin: Pin;
  readonly duty: Fraction;
}

const keyOf = (...parts: readonly unknown[]): string => JSON.stringify(parts);
/** A reader that starts afresh counts its pulses from 1, so its lines must too. */
const inputKey = (thing: Thing): string => keyOf(thing.id, thing.kind.readsPulses ? thing.options : inputsOf(thing));

export function inputSpecsOf(thing: Thing): InputSpec[] {
  const use = thing.kind.readsPulses ? ({ isForPulses: true } as const) : {};
  return inputsOf(thing).map(({ pin, pull }) => ({ owner: thing.id, pin, pull, ...use }));
}

/** Holds the lines of a house, and keeps those that are wired alike through a reload. */
export class Lines {
  private readonly port: Port;
  private readonly deliver: (inlet: Inlet, input: Input, at: Micros) => void;
  private readonly inputs = new Map<string, HeldInputs>();
  private readonly outputs = new Map<string, Output>();

  constructor(port: Port, deliver: Lines["deliver"]) {
    this.port = port;
    this.deliver = deliver;
  }

  /** Throws if the house needs a line that is neither free nor ours. Changes nothing. */
  verify(house: House): void {
    const inputs = house.things.filter((thing) => !this.inputs.has(inputKey(thing))).flatMap(inputSpecsOf);
    const outputs = outputSpecsOf(house);
    const held = [...this.inputs.values()].flatMap(({ wirings }) => wirings.map(({ pin }) => pin));
    const ours = new Set([...held, ...[...this.outputs.values()].map(({ spec }) => spec.pin)].map(formatPin));
    this.port.verify(
      inputs,
      outputs.filter((spec) => !this.outputs.has(keyOf(spec))),
      ours,
    );
  }

  /** Lets go of what the house no longer wires alike. An output of a thing that is gone gets its stop level. */
  releaseUnused(house: House): void {
    const wanted = new Set([...house.things.map(inputKey), ...outputSpecsOf(house).map((spec) => keyOf(spec))]);
    const unused = <T>(held: Map<string, T>): T[] =>
      [...held].filter(([key]) => !wanted.has(key) && held.delete(key)).map(([, line]) => line);
    for (const line of unused(this.inputs).flatMap(({ lines }) => lines)) line.close();
    const outputs = unused(this.outputs);
    try {
      const levels = outputs.map((output) => ({
        ...output,
        duty: house.get(output.spec.owner) ? output.spec.offDuty : output.stopDuty(),
      }));
      applyOffFirst(levels, ({ leave, duty }) => leave(duty));
    } finally {
      for (const output of outputs) output.close();
    }
  }

  /** New ones are not requested until `openOutputs`. */
  outputsOf(thing: Thing): Output[] {
    return outputsOf(thing).map((wiring) => {
      const key = keyOf(specOf(thing.id, wiring));
      const output = this.outputs.get(key) ?? createOutput(thing.id, wiring);
      output.stopAs(wiring.stop);
      this.outputs.set(key, output);
      return output;
    });
  }

  openOutputs(): void {
    const levels = [...this.outputs.values()].map((output) => ({ ...output, duty: output.duty() }));
    applyOffFirst(levels, ({ open }) => open(this.port));
  }

  connectInputs(thing: Thing, take: Take): void {
    if (inputsOf(thing).length === 0) return;
    const held = this.inputs.get(inputKey(thing)) ?? this.openInputs(thing, { id: thing.id, take });
    this.inputs.set(inputKey(thing), held);
    held.inlet.take = take;
  }

  /** Why one of its lines is out of reach, if one is. */
  problemOf(thing: Thing): string | undefined {
    const specs = [...inputSpecsOf(thing), ...outputsOf(thing).map((wiring) => specOf(thing.id, wiring))];
    return specs.map((spec) => this.port.problemWith?.(spec)).find((problem) => problem !== undefined);
  }

  /** Whether each of its inputs is active. */
  activeInputs(thing: Thing): boolean[] {
    const { lines = [], wirings = [] } = this.inputs.get(inputKey(thing)) ?? {};
    return lines.flatMap((line, index) => (line.read ? line.read() !== wirings[index]?.activeLow : []));
  }

  /** The same, once the writes so far have had their effect. */
  sample(thing: Thing, reply: (levels: readonly boolean[]) => void): void {
    const [first] = inputSpecsOf(thing);
    if (first) this.port.refresh(first, () => reply(this.activeInputs(thing)));
  }

  stopLevels(): LineLevel[] {
    return [...this.outputs.values()].map(({ spec, stopDuty }) => ({ spec, duty: stopDuty() }));
  }

  /** Of the lines of the things that `isShown`. */
  levels(isShown: (id: string) => boolean): { readonly inputs: PinLevel[]; readonly outputs: PinLevel[] } {
    const outputs = [...this.outputs.values()].filter(({ spec }) => isShown(spec.owner));
    const inputs = [...this.inputs.values()]
      .filter(({ inlet }) => isShown(inlet.id))
      .flatMap(({ wirings, lines }) =>
        wirings.flatMap(({ pin }, index) => (lines[index]?.read ? { pin, duty: Number(lines[index].read()) } : [])),
      );
    return { inputs, outputs: outputs.map(({ spec, duty }) => ({ pin: spec.pin, duty: duty() })) };
  }

  private openInputs(thing: Thing, inlet: Inlet): HeldInputs {
    const { port, deliver } = this;
    const [wirings, specs] = [inputsOf(thing), inputSpecsOf(thing)];
    const [first, second] = thing.kind.readsPulses ? specs : [];
    if (first && second) {
      const pair = port.openPulses(first, second, (line, sequence, at) =>
        deliver(inlet, { type: "pulse", line, sequence, at }, at),
      );
      return { inlet, wirings, lines: [pair] };
    }
    const lines = wirings.map(({ activeLow }, line) => {
      const wentHigh: Input = { type: "edge", line, active: !activeLow };
      const wentLow: Input = { type: "edge", line, active: activeLow };
      const listener: EdgeListener = {
        edge: (high, at) => deliver(inlet, high ? wentHigh : wentLow, at),
        lost: (edges, at) => deliver(inlet, { type: "edges_lost", line, edges }, at),
      };
      return port.openInput(specs[line] as InputSpec, listener);
    });
    return { inlet, wirings, lines };
  }
}
