import type { Fraction, Micros } from "../../values/quantities.ts";
import {
  type Chips,
  type EdgeListener,
  HardwareError,
  type InputLine,
  type InputSpec,
  type OutputLine,
  type OutputSpec,
  type Port,
  type PulseListener,
} from "../port.ts";
import type { LinkedChips, LinkedChipsParts } from "./linked-chips.ts";
import { LinuxPort } from "./linux-port.ts";

type Spec = InputSpec | OutputSpec;

/** All the lines of a house. Those of the board's own chips are the Linux port's, and nothing stands in their way. */
export class HousePort implements Port {
  private readonly parts: LinkedChipsParts;
  private readonly direct: LinuxPort;
  /** Only once a config has named a chip. */
  private linked: LinkedChips | undefined;
  private onChange: (() => void) | undefined;

  static async open(parts: LinkedChipsParts): Promise<HousePort> {
    const port = new HousePort(parts);
    await port.loadFor(parts.chips);
    return port;
  }

  private constructor(parts: LinkedChipsParts) {
    this.parts = parts;
    this.direct = new LinuxPort(parts);
  }

  /** Whether a thread may be waiting for a chip or for its address. */
  get hasLinks(): boolean {
    return this.linked?.isInUse === true;
  }

  async loadFor({ header, named }: Chips): Promise<void> {
    if (header === undefined && named.length === 0) return;
    const { LinkedChips: Loaded } = await import("./linked-chips.ts");
    this.linked ??= new Loaded(this.parts, this.direct, () => this.onChange?.());
  }

  useChips(chips: Chips): void {
    this.direct.useChips(chips);
    this.linked?.useChips(chips);
  }

  verify(inputs: readonly InputSpec[], outputs: readonly OutputSpec[], ours?: ReadonlySet<string>): void {
    const isDirect = (spec: Spec): boolean => !this.linked?.keeperOf(spec);
    const problems = this.linked?.findProblems([...inputs, ...outputs], ours) ?? [];
    try {
      this.direct.verify(inputs.filter(isDirect), outputs.filter(isDirect), ours);
    } catch (error) {
      if (!(error instanceof HardwareError)) throw error;
      problems.unshift(...error.problems);
    }
    if (problems.length > 0) throw new HardwareError(...problems);
  }

  /** Before the start: gives the chips a moment to answer, so that their things need not begin unavailable. */
  async reach(inputs: readonly InputSpec[], outputs: readonly OutputSpec[]): Promise<void> {
    if (!this.linked) return;
    try {
      this.verify(inputs, outputs);
    } catch {
      // The start tells of it.
      return;
    }
    await this.linked.reach(inputs);
  }

  openInput(spec: InputSpec, listener: EdgeListener): InputLine {
    return (this.linked?.pollerOf(spec) ?? this.direct).openInput(spec, listener);
  }

  openPulses(first: InputSpec, second: InputSpec, listener: PulseListener): Pick<InputLine, "close"> {
    return this.direct.openPulses(first, second, listener);
  }

  openOutput(spec: OutputSpec, duty: Fraction, until: Micros): OutputLine {
    return (this.linked?.keeperOf(spec) ?? this.direct).openOutput(spec, duty, until);
  }

  refresh(input: InputSpec, done: () => void): void {
    const keeper = this.linked?.keeperOf(input);
    if (keeper) keeper.refresh(done);
    else this.direct.refresh(input, done);
  }

  problemWith(spec: Spec): string | undefined {
    return this.linked?.keeperOf(spec)?.problemWith(spec.pin.line);
  }

  watchReach(onChange: () => void): void {
    this.onChange = onChange;
  }

  flush(): Promise<readonly string[]> | undefined {
    return this.linked?.flush();
  }

  drain(): void {
    this.direct.drain();
    this.linked?.drain();
  }

  probe(onAlive: () => void): void {
    this.direct.probe(onAlive);
  }

  close(): void {
    this.linked?.close();
    this.direct.close();
  }
}
