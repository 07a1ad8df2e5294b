import { messageOf } from "../../text/errors.ts";
import { type Fraction, type Micros, NEVER } from "../../values/quantities.ts";
import type { EdgeListener, InputLine, InputSpec, OutputLine, OutputSpec } from "../port.ts";
import type { Dial, Link } from "./link.ts";

const NOT_YET = "it has not answered yet";
const RETRY_MS = 1000;
/** Setting up a PWM channel waits for udev. */
const SETUP_PATIENCE_MS = 3000;
const CHECK_AFTER_WRITE_MS = 100;
const CHECK_MS = 1000;
/** Checks on a chip with idle outputs and no inputs thin out to this. */
const IDLE_CHECK_MS = 16_000;

interface KeptInput {
  readonly spec: InputSpec;
  listener?: EdgeListener;
  /** Undefined until the chip has been read. */
  high?: boolean | undefined;
  /** What the listener believes. */
  told?: boolean | undefined;
}

interface KeptOutput {
  readonly spec: OutputSpec;
  duty: Fraction;
  until: Micros;
  hertz?: number;
  line?: OutputLine | undefined;
  /** It is kept until its last level has reached the chip. */
  isClosed?: boolean;
}

export interface KeeperParts {
  readonly dial: Dial;
  /** The chip has gone, with that problem, or is back. */
  readonly announce: (problem: string | undefined) => void;
  /** `problemWith` has another answer. */
  readonly onChange: () => void;
}

/** Holds the lines of one chip through its outages: it notices them, dials again, and restores the levels. */
export class ChipKeeper {
  problem: string | undefined = NOT_YET;
  private readonly parts: KeeperParts;
  private readonly inputs = new Map<number, KeptInput>();
  private readonly outputs = new Map<number, KeptOutput>();
  private link: Link | undefined;
  private isDialling = false;
  private isEnded = false;
  private isSettingUp = false;
  private unconfirmed = 0;
  private outages = 0;
  private checkMs = CHECK_MS;
  /** For the next check or, with no link, the next try. */
  private timer: NodeJS.Timeout | undefined;
  private isCheckSoon = false;
  private waiting: (() => void)[] = [];

  constructor(parts: KeeperParts) {
    this.parts = parts;
  }

  get hasOutputs(): boolean {
    return this.outputs.size > 0;
  }

  holdsInput(line: number): boolean {
    return this.inputs.has(line);
  }

  problemWith(line: number): string | undefined {
    const input = this.inputs.get(line);
    return this.problem ?? (input && input.high === undefined ? NOT_YET : undefined);
  }

  /** Begins to read an input, so that its level is known by the time that it is opened. */
  expect(spec: InputSpec): KeptInput {
    const input = this.inputs.get(spec.pin.line) ?? { spec };
    if (this.inputs.has(spec.pin.line)) return input;
    this.inputs.set(spec.pin.line, input);
    this.rewatch();
    this.checkSetup();
    return input;
  }

  openInput(spec: InputSpec, listener: EdgeListener): InputLine {
    const input = Object.assign(this.expect(spec), { listener });
    input.told = input.high;
    return {
      read: () => input.high === true,
      close: () => {
        this.inputs.delete(spec.pin.line);
        this.rewatch();
      },
    };
  }

  openOutput(spec: OutputSpec, duty: Fraction, until: Micros): OutputLine {
    const output: KeptOutput = { spec, duty, until };
    this.outputs.set(spec.pin.line, output);
    this.attempt((link) => this.restore(output, link));
    this.checkSetup();
    const write = (next: Fraction, nextUntil: Micros): void => {
      Object.assign(output, { duty: next, until: nextUntil });
      output.line?.write(next, nextUntil);
      this.checkSoon();
    };
    return {
      write,
      tune(hertz) {
        output.hertz = hertz;
        output.line?.tune?.(hertz);
      },
      close() {
        write(output.until === NEVER ? output.duty : spec.offDuty, NEVER);
        output.isClosed = true;
        output.line?.close();
      },
    };
  }

  /** Never calls back across an outage. */
  refresh(done: () => void): void {
    if (!this.problem) this.confirm(false, done);
  }

  /** Resolves once the chip has done all that it was asked, or is known to be away. */
  settled(): Promise<void> {
    return new Promise((resolve) => {
      if (this.link && this.problem && this.problem !== NOT_YET && !this.isSettingUp) return resolve();
      this.waiting.push(resolve);
      if (this.link) this.confirm(true);
      else void this.dial();
    });
  }

  drain(): void {
    this.link?.drain?.();
  }

  /** For good. */
  end(): void {
    this.isEnded = true;
    this.close();
  }

  private close(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.link?.close();
    this.link = undefined;
    for (const output of this.outputs.values()) output.line = undefined;
    this.unconfirmed = 0;
    this.isCheckSoon = false;
  }

  private async dial(): Promise<void> {
    if (this.isDialling || this.isEnded) return;
    this.close();
    this.isDialling = true;
    let link: Link | undefined;
    try {
      // Once the turn is over, and has opened all its lines.
      await undefined;
      if (this.isEnded) return;
      link = await this.parts.dial({
        level: (line, high, at) => this.onLevel(line, high, at),
        fail: (problem) => this.link === link && this.hangUp(problem),
      });
      this.link = link;
      if (this.isEnded) return this.close();
      link.watch([...this.inputs.values()].map(({ spec }) => spec));
      // Loads go off before others go on.
      const isOn = ({ spec, duty }: KeptOutput): number => Number(duty !== spec.offDuty);
      for (const output of [...this.outputs.values()].sort((a, b) => isOn(a) - isOn(b))) this.restore(output, link);
      this.isSettingUp = true;
      this.confirm(true);
    } catch (error) {
      this.hangUp(messageOf(error));
    }
    this.isDialling = false;
  }

  private restore(output: KeptOutput, link: Link): void {
    output.line = link.open(output.spec, output.duty, output.until);
    if (output.hertz) output.line.tune?.(output.hertz);
    if (output.isClosed) output.line.close();
  }

  private rewatch(): void {
    this.attempt((link) => link.watch([...this.inputs.values()].map(({ spec }) => spec)));
  }

  /** A failure is told later, as the runner is in the middle of a turn. */
  private attempt(act: (link: Link) => void): void {
    const { link } = this;
    try {
      if (link) act(link);
    } catch (error) {
      queueMicrotask(() => this.link === link && this.hangUp(messageOf(error)));
    }
  }

  private checkSetup(): void {
    if (!this.link && !this.timer) void this.dial();
    this.isSettingUp = true;
    this.checkSoon(0);
  }

  private checkSoon(delayMs: number = CHECK_AFTER_WRITE_MS): void {
    if (!this.link || this.isCheckSoon) return;
    this.isCheckSoon = true;
    this.checkMs = CHECK_MS;
    this.after(delayMs, () => {
      this.isCheckSoon = false;
      // A chip that is stuck needs no further questions.
      if (!this.problem || this.unconfirmed === 0) this.confirm(false);
    });
  }

  private checkLater(): void {
    if (this.isCheckSoon) return;
    this.after(this.inputs.size > 0 ? CHECK_MS : this.checkMs, () => {
      this.checkMs = Math.min(IDLE_CHECK_MS, 2 * this.checkMs);
      if (this.inputs.size + this.outputs.size > 0) return this.confirm(true);
      this.close();
      this.problem = NOT_YET;
    });
  }

  private after(delayMs: number, act: () => void): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(act, delayMs).unref();
  }

  private confirm(isThorough: boolean, done?: () => void): void {
    const { link, outages } = this;
    if (!link) return;
    const closed = [...this.outputs.values()].filter(({ isClosed }) => isClosed);
    const waiting = [...this.waiting];
    const patienceMs = link.patienceMs + (this.isSettingUp ? SETUP_PATIENCE_MS : 0);
    let isAnswered = false;
    const giveUp = (): void => {
      if (isAnswered || this.link !== link) return;
      this.lose("it does not answer in time. Check its wiring and its supply");
      link.onSilence?.();
    };
    // After a stall of our own, the answer may be waiting to be read.
    const timeout = setTimeout(() => setImmediate(giveUp), patienceMs).unref();
    this.unconfirmed++;
    link.confirm(isThorough, (levelOf) => {
      isAnswered = true;
      clearTimeout(timeout);
      if (--this.unconfirmed === 0) this.isSettingUp = false;
      if (outages !== this.outages) return this.unconfirmed === 0 ? this.checkLater() : undefined;
      for (const output of closed)
        if (this.outputs.get(output.spec.pin.line) === output) this.outputs.delete(output.spec.pin.line);
      this.checkLater();
      this.adopt(levelOf, done !== undefined);
      for (const resolve of waiting) resolve();
      this.waiting = this.waiting.filter((resolve) => !waiting.includes(resolve));
      done?.();
    });
  }

  private adopt(levelOf: (line: number) => boolean | undefined, isForRefresh: boolean): void {
    const { problem } = this;
    const unknown = [...this.inputs].filter(([, { high }]) => problem !== undefined || high === undefined);
    for (const [line, input] of unknown) input.told = input.high = levelOf(line);
    if (isForRefresh) for (const [line, input] of this.inputs) input.high = levelOf(line);
    this.problem = undefined;
    if (problem && problem !== NOT_YET) this.parts.announce(undefined);
    if (problem || unknown.length > 0) this.parts.onChange();
  }

  private onLevel(line: number, high: boolean, at: Micros): void {
    const input = this.inputs.get(line);
    if (this.problem || input?.high === undefined) return;
    input.high = high;
    if (input.told === high) return;
    input.told = high;
    input.listener?.edge(high, at);
  }

  private hangUp(problem: string): void {
    this.close();
    this.after(RETRY_MS, () => {
      this.timer = undefined;
      if (this.inputs.size + this.outputs.size > 0) void this.dial();
    });
    this.lose(problem);
  }

  private lose(problem: string): void {
    const before = this.problem;
    this.problem = problem;
    this.isSettingUp = false;
    this.checkMs = CHECK_MS;
    this.outages++;
    for (const resolve of this.waiting.splice(0)) resolve();
    if (before === undefined || before === NOT_YET) this.parts.announce(problem);
    if (before === undefined) this.parts.onChange();
  }
}
