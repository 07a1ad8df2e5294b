import { PWM_CHANNELS } from "../../values/header.ts";
import { type Fraction, MILLISECOND, type Micros, SECOND } from "../../values/quantities.ts";
import type { Link, LinkListener } from "../links/link.ts";
import type { InputSpec, OutputLine, OutputSpec } from "../port.ts";
import { monotonicNow } from "../time.ts";
import { type Address, Connection, PATIENCE_MS } from "./connection.ts";
import { COMMAND, HARDWARE_PWM_RANGE, INPUT_MODE, levelsIn, PULLS } from "./protocol.ts";
import { Timeline } from "./timeline.ts";

/** The daemon lets TCP hold a report back until the one before is acknowledged, which takes up to 40 ms. */
const LAG = 60 * MILLISECOND;
const PWM_RANGE = 10_000;
const SILENCE = "it does not answer. Check that board and the network";

/** Resolves once the daemon has answered on both sockets. */
export function dialPigpiod(address: Address, lag: Micros | undefined, listener: LinkListener): Promise<Link> {
  return new Promise((resolve, reject) => {
    let fail = (problem: string): void => {
      clearTimeout(timeout);
      link.close();
      reject(new Error(problem));
    };
    const timeout = setTimeout(() => link.onSilence(), PATIENCE_MS);
    const link = new PigpiodLink(address, lag ?? LAG, { ...listener, fail: (problem) => fail(problem) }, () => {
      clearTimeout(timeout);
      fail = listener.fail;
      resolve(link);
    });
  });
}

/** The pins of another Pi. */
class PigpiodLink implements Link {
  readonly patienceMs = PATIENCE_MS;
  private readonly commands: Connection;
  private readonly reports: Connection;
  private readonly listener: LinkListener;
  private readonly timeline: Timeline;
  /** By hardware channel: the line that has it. */
  private readonly channels = new Map<number, number>();
  private inputs: readonly InputSpec[] = [];
  private handle = 0;
  private timer: NodeJS.Timeout | undefined;
  private isClosed = false;

  constructor(address: Address, lag: Micros, listener: LinkListener, onReady: () => void) {
    this.listener = listener;
    this.timeline = new Timeline(lag);
    this.commands = new Connection(address, listener.fail);
    this.reports = new Connection(address, listener.fail);
    const onHandle = (handle: number): void => {
      this.handle = handle;
      this.readClock(onReady);
    };
    this.reports.openReports(onHandle, (report) => this.onReport(report));
  }

  watch(inputs: readonly InputSpec[]): void {
    for (const { pin, pull } of inputs.filter((input) => !this.inputs.includes(input))) {
      this.commands.send(COMMAND.pull, pin.line, PULLS[pull]);
      this.commands.send(COMMAND.mode, pin.line, INPUT_MODE);
    }
    this.inputs = inputs;
    const mask = inputs.reduce((bits, { pin }) => bits | (1 << pin.line), 0);
    this.commands.send(COMMAND.notify, this.handle, mask);
  }

  open(spec: OutputSpec, firstDuty: Fraction, firstUntil: Micros): OutputLine {
    const { line } = spec.pin;
    const channel = spec.pwm?.source === "auto" && !spec.pwm.isServo ? PWM_CHANNELS.get(line)?.classic : undefined;
    if (channel !== undefined && !this.channels.has(channel)) this.channels.set(channel, line);
    const hasHardware = channel !== undefined && this.channels.get(channel) === line;
    let hertz = spec.pwm?.hertz ?? 0;
    let duty = Number.NaN;

    const tune = (wanted: number): void => {
      hertz = wanted;
      if (hasHardware || spec.pwm?.isServo) return;
      this.commands.send(COMMAND.pwmFrequency, line, Math.round(hertz));
      this.commands.send(COMMAND.pwmRange, line, PWM_RANGE);
    };
    const write = (wanted: Fraction, until: Micros): void => {
      const next = until <= monotonicNow() ? spec.offDuty : wanted;
      if (next !== duty) this.drive(spec, next, hertz, hasHardware);
      duty = next;
    };
    if (spec.pwm) tune(hertz);
    write(firstDuty, firstUntil);
    return {
      write,
      tune: (wanted) => {
        tune(wanted);
        this.drive(spec, duty, hertz, hasHardware);
      },
      close: () => hasHardware && this.channels.delete(channel),
    };
  }

  confirm(_isThorough: boolean, done: Parameters<Link["confirm"]>[1]): void {
    const lines = this.inputs.map(({ pin }) => pin.line);
    this.readClock();
    this.commands.ask(COMMAND.readBank, (levels) =>
      done((line) => (lines.includes(line) ? isHigh(levels, line) : undefined)),
    );
  }

  drain(): void {
    const now = monotonicNow();
    for (let due = this.timeline.takeDue(now); due && !this.isClosed; due = this.timeline.takeDue(now)) {
      for (const { pin } of this.inputs) this.listener.level(pin.line, isHigh(due.levels, pin.line), due.at);
    }
  }

  onSilence(): void {
    this.commands.fail(SILENCE);
  }

  close(): void {
    this.isClosed = true;
    clearTimeout(this.timer);
    this.commands.close();
    this.reports.close();
  }

  private drive(
    { pin: { line }, pwm, isOpenDrain }: OutputSpec,
    duty: Fraction,
    hertz: number,
    hasHardware: boolean,
  ): void {
    const { commands } = this;
    if (isOpenDrain && duty === 1) commands.send(COMMAND.mode, line, INPUT_MODE);
    else if (duty === 0 || duty === 1) commands.send(COMMAND.write, line, duty);
    else if (pwm?.isServo) commands.send(COMMAND.servo, line, Math.round((duty * SECOND) / hertz));
    else if (!hasHardware) commands.send(COMMAND.pwm, line, Math.round(duty * PWM_RANGE));
    else commands.send(COMMAND.hardwarePwm, line, Math.round(hertz), Math.round(duty * HARDWARE_PWM_RANGE));
  }

  private readClock(done?: () => void): void {
    this.commands.ask(COMMAND.tick, (tick) => {
      this.timeline.hear(tick, monotonicNow());
      done?.();
    });
  }

  private onReport(report: Buffer): void {
    const change = levelsIn(report);
    if (!change) return;
    this.timeline.add(change.tick, change.levels, monotonicNow());
    this.wakeWhenDue();
  }

  private wakeWhenDue(): void {
    const { dueAt } = this.timeline;
    if (this.timer || dueAt === undefined || this.isClosed) return;
    const wake = (): void => {
      this.timer = undefined;
      this.drain();
      this.wakeWhenDue();
    };
    this.timer = setTimeout(wake, Math.max(1, (dueAt - monotonicNow()) / MILLISECOND));
  }
}

function isHigh(levels: number, line: number): boolean {
  return ((levels >>> line) & 1) === 1;
}
