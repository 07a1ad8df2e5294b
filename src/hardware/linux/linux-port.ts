import { getSystemErrorName } from "node:util";
import { codeOf, messageOf } from "../../text/errors.ts";
import { formatPin, type Pin } from "../../values/pin.ts";
import type { Fraction, Micros } from "../../values/quantities.ts";
import {
  type Chips,
  type EdgeListener,
  FASTEST_SOFTWARE_PWM_HERTZ,
  HardwareError,
  type InputLine,
  type InputSpec,
  type OutputLine,
  type OutputSpec,
  type Port,
  type PulseListener,
} from "../port.ts";
import { type Addon, type Handle, type Lines, REPORT, type ReportListener } from "./addon.ts";
import { Board, CONSUMER_PREFIX, whyNotKernelPwm } from "./board.ts";
import { type PwmChannel, periodNs } from "./pwm-channel.ts";

export interface LinuxPortParts {
  readonly addon: Addon;
  readonly chips: Chips;
  /** Hears which sort of PWM each output got. */
  readonly announce?: (message: string) => void;
  /** The folder that holds dev and sys. */
  readonly root?: string;
}

interface OpenInput {
  readonly spec: InputSpec;
  readonly listener?: EdgeListener;
  readonly onPulse?: PulseListener;
}

const HIGH = REPORT.high;

/** For a long wire to follow a write, through a weak pull. */
const SETTLING_MS = 1;

const CAUSES: Readonly<Record<string, string>> = {
  ENXIO: "has no interrupt, which it needs here. Use another pin",
  EAGAIN: "is driven by another homewire. Stop it, such as by sudo systemctl stop homewire",
  ENODEV: "has gone, with its chip. Check the chip's wiring and driver",
  EINVAL: "was refused by the kernel. The GPIO character device needs Linux 5.10 or later",
};

/** Real pins, through the GPIO character device and sysfs PWM. */
export class LinuxPort implements Port {
  private readonly boardWith: (chips: Chips) => Board;
  private board: Board;
  readonly lines: Lines;
  /** By handle: who hears from the threads of chips on a bus. */
  readonly buses = new Map<Handle, ReportListener>();
  private readonly announce: LinuxPortParts["announce"];
  private readonly inputs = new Map<Handle, OpenInput>();
  /** By pin: verified, and not started yet. */
  private readonly waitingChannels = new Map<string, PwmChannel>();
  private onAlive: (() => void) | undefined;

  constructor({ addon, chips, announce, root = "/" }: LinuxPortParts) {
    this.boardWith = (named) => new Board(root, addon, named);
    this.board = this.boardWith(chips);
    this.lines = addon.openLines(this.onReport.bind(this));
    this.announce = announce;
  }

  useChips(chips: Chips): void {
    this.board = this.boardWith(chips);
  }

  verify(inputs: readonly InputSpec[], outputs: readonly OutputSpec[], ours?: ReadonlySet<string>): void {
    const lookAt = (pin: Pin): unknown => this.board.chipWith(pin, () => ours?.has(formatPin(pin)) === true);
    this.waitingChannels.clear();
    const problems = findProblems([...inputs, ...outputs], (spec) => {
      const channel = "offDuty" in spec ? this.writableChannel(spec) : undefined;
      if (channel) this.waitingChannels.set(formatPin(spec.pin), channel);
      else lookAt(spec.pin);
    });
    if (problems.length > 0) throw new HardwareError(...problems);
  }

  openInput(spec: InputSpec, listener: EdgeListener): InputLine {
    const { owner, pin, pull } = spec;
    const handle = explaining(spec, () =>
      this.lines.requestInput(this.board.freeLine(pin), pin.line, CONSUMER_PREFIX + owner, pull),
    );
    return {
      read: () => explaining(spec, () => this.lines.read(handle)),
      close: this.keep(handle, { spec, listener }),
    };
  }

  openPulses(spec: InputSpec, second: InputSpec, onPulse: PulseListener): Pick<InputLine, "close"> {
    const { owner, pin, pull } = spec;
    const handle = explaining(spec, () =>
      this.lines.requestPulses(this.board.freeLine(pin), pin.line, CONSUMER_PREFIX + owner, pull, second.pin.line),
    );
    return { close: this.keep(handle, { spec, onPulse }) };
  }

  openOutput(spec: OutputSpec, firstDuty: Fraction, firstUntil: Micros): OutputLine {
    const { write, retune, release } = this.lines;
    const channel = explaining(spec, () => this.writableChannel(spec));
    const handle = explaining(spec, () =>
      channel
        ? this.startChannel(spec, channel, firstDuty, firstUntil)
        : this.requestOutput(spec, firstDuty, firstUntil),
    );
    return {
      write(duty, until) {
        try {
          write(handle, duty, until);
        } catch (error) {
          throw explain(spec, error);
        }
      },
      tune(hertz) {
        if (channel) explaining(spec, () => channel.retune(periodNs(hertz), () => retune(handle, periodNs(hertz))));
        else retune(handle, periodNs(octaveWithinReach(hertz)));
      },
      close: () => release(handle),
    };
  }

  /** Looks by asking for the line, which it lets go again. */
  lacksInterrupt({ owner, pin, pull }: InputSpec): boolean {
    try {
      this.lines.release(this.lines.requestInput(this.board.freeLine(pin), pin.line, CONSUMER_PREFIX + owner, pull));
      return false;
    } catch (error) {
      return codeOf(error) === "ENXIO";
    }
  }

  refresh(_input: InputSpec, done: () => void): void {
    setTimeout(done, SETTLING_MS);
  }

  drain(): void {
    this.lines.drain();
  }

  probe(onAlive: () => void): void {
    this.onAlive = onAlive;
    this.lines.probe();
  }

  close(): void {
    this.lines.close();
  }

  /** Returns what closes the input. */
  private keep(handle: Handle, input: OpenInput): () => void {
    this.inputs.set(handle, input);
    return () => {
      this.inputs.delete(handle);
      this.lines.release(handle);
    };
  }

  private writableChannel(spec: OutputSpec): PwmChannel | undefined {
    const channel = this.board.pwmChannel(spec);
    channel?.makeWritable();
    return channel;
  }

  private requestOutput({ owner, pin, pwm, offDuty, isOpenDrain }: OutputSpec, duty: Fraction, until: Micros): Handle {
    const level = duty === 0 || duty === 1 ? duty : offDuty;
    const period = pwm ? periodNs(pwm.hertz) : 0;
    const path = this.board.freeLine(pin);
    const handle = this.lines.requestOutput(
      path,
      pin.line,
      CONSUMER_PREFIX + owner,
      level,
      period,
      offDuty,
      isOpenDrain,
    );
    this.lines.write(handle, duty, until);
    if (pwm?.source === "auto") this.announce?.(`${owner} uses software PWM: ${whyNotKernelPwm(pin)}`);
    return handle;
  }

  private startChannel(
    { owner, pin, offDuty }: OutputSpec,
    channel: PwmChannel,
    duty: Fraction,
    until: Micros,
  ): Handle {
    const handle = this.lines.claimPwm(channel.dutyFile, channel.periodNs, offDuty);
    this.waitingChannels.delete(formatPin(pin));
    channel.start(() => this.lines.write(handle, duty, until), [...this.waitingChannels.values()]);
    this.announce?.(channel.describeUse(owner));
    return handle;
  }

  private onReport(type: number, handle: Handle, at: Micros, detail: number): void {
    const input = this.inputs.get(handle);
    if (type <= HIGH) input?.listener?.edge(type === HIGH, at);
    else if (type >= REPORT.polledLow) this.buses.get(handle)?.(type, handle, at, detail);
    else if (type >= REPORT.firstPulse) input?.onPulse?.(type - REPORT.firstPulse, detail, at);
    else if (type === REPORT.lost) input?.listener?.lost(detail, at);
    else if (type === REPORT.probe) this.onAlive?.();
    else if (input) throw explainCode(input.spec, getSystemErrorName(-detail));
  }
}

function octaveWithinReach(hertz: number): number {
  return hertz > FASTEST_SOFTWARE_PWM_HERTZ ? octaveWithinReach(hertz / 2) : hertz;
}

function explainCode({ owner, pin }: InputSpec | OutputSpec, code: string): HardwareError {
  return new HardwareError(`${owner}: ${formatPin(pin)} ${CAUSES[code] ?? `failed with ${code}. Check its chip`}`);
}

function explain(spec: InputSpec | OutputSpec, error: unknown): HardwareError {
  const code = codeOf(error);
  return code ? explainCode(spec, code) : new HardwareError(`${spec.owner}: ${messageOf(error)}`);
}

/** One for each cause, so that a missing chip is told once and not for every pin. */
export function findProblems<Spec extends InputSpec | OutputSpec>(
  specs: readonly Spec[],
  look: (spec: Spec) => void,
): string[] {
  const problems = new Map<string, string>();
  for (const spec of specs) {
    try {
      look(spec);
    } catch (error) {
      if (!problems.has(messageOf(error))) problems.set(messageOf(error), explain(spec, error).message);
    }
  }
  return [...problems.values()];
}

function explaining<T>(spec: InputSpec | OutputSpec, act: () => T): T {
  try {
    return act();
  } catch (error) {
    throw explain(spec, error);
  }
}
