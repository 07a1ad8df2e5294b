import { setTimeout as sleep } from "node:timers/promises";
import { getSystemErrorName } from "node:util";
import { messageOf } from "../../text/errors.ts";
import { formatPin } from "../../values/pin.ts";
import { type Fraction, MILLISECOND, type Micros } from "../../values/quantities.ts";
import type { Link, LinkListener } from "../links/link.ts";
import type { InputSpec, NamedChip, OutputLine, OutputSpec } from "../port.ts";
import { type BusMessage, type BusTarget, type Handle, REPORT } from "./addon.ts";
import { type Board, CONSUMER_PREFIX } from "./board.ts";
import { PERMISSION_REMEDY } from "./chips.ts";
import type { LinuxPort } from "./linux-port.ts";
import {
  type AttributeWrite,
  noPermission,
  type PwmChannel,
  UDEV_PATIENCE_MS,
  UDEV_RETRY_MS,
  waitUntilWritable,
} from "./pwm-channel.ts";
import { isWritable } from "./sysfs.ts";

const POLL_INTERVAL = 20 * MILLISECOND;
/** Their high level is a weak pull-up, which a load may hold low. */
const WEAK_OUTPUTS = /^(pc[af](85|967)|max732)/;
const GONE = "its driver has let go of it. Check its wiring and its overlay";

const CAUSES: Readonly<Record<string, string>> = {
  ENODEV: GONE,
  ENOENT: GONE,
  EACCES: `it may not be written. ${PERMISSION_REMEDY}`,
  EAGAIN: "another homewire drives it. Stop that one",
  EBUSY: "it does not answer, a line is held by another program, or its PWM channels differ in frequency",
  EINVAL: "its driver refuses a setting. A PCA9685 takes 24Hz to 1.5kHz",
  E2BIG: "it has more than 64 inputs. Share them between two [chip.NAME] sections",
};

/** On a bus, `auto` can only mean the chip's own PWM. */
function channelOf(board: Board, spec: OutputSpec): PwmChannel | undefined {
  if (spec.pwm?.source === "software")
    throw new Error(`${formatPin(spec.pin)} is on a bus, which is too slow for software PWM. Use a header pin`);
  return spec.pwm && board.pwmChannel({ ...spec, pwm: { ...spec.pwm, source: "channel" } });
}

/** Throws unless the line could be had. It does not touch the bus. */
export function inspectBusLine(
  board: Board,
  spec: InputSpec | OutputSpec,
  isExcused: (holder: string) => boolean,
): void {
  if (!("offDuty" in spec) || !spec.pwm) {
    board.chipWith(spec.pin, isExcused);
    return;
  }
  const channel = spec.pwm.source === "analog" ? undefined : channelOf(board, spec);
  const file = channel ? channel.exporting()[0]?.[0] : board.analogFile(spec.pin);
  waitUntilWritable(() => (file === undefined ? channel?.blockedFile() : isWritable(file) ? undefined : file));
}

export interface BusLinkParts {
  readonly port: LinuxPort;
  /** Looked at just now, as a chip comes back under another number. */
  readonly board: Board;
  readonly chip: Partial<NamedChip>;
  readonly announce: ((message: string) => void) | undefined;
  /** Shared by a chip's links. A PCA9685 that has lost its supply takes its frequency again only with all channels disabled. */
  readonly history: { wasBusy: boolean };
}

/** A chip on I²C, SPI or USB, through its kernel driver and a thread of its own. */
export class BusLink implements Link {
  readonly patienceMs = 400;
  private readonly parts: BusLinkParts;
  private readonly listener: LinkListener;
  private readonly handle: Handle;
  private readonly levels = new Map<number, boolean>();
  private readonly confirmations: Parameters<Link["confirm"]>[1][] = [];
  private readonly unstarted = new Set<PwmChannel>();
  /** While PWM channels are being set up. */
  private setup: Promise<void> | undefined;
  private lastId = 0;
  private isClosed = false;

  constructor(parts: BusLinkParts, listener: LinkListener) {
    this.parts = parts;
    this.listener = listener;
    this.handle = parts.port.lines.openBus(parts.chip.poll ?? POLL_INTERVAL);
    parts.port.buses.set(this.handle, (type, _handle, at, detail) => this.onReport(type, at, detail));
  }

  watch(inputs: readonly InputSpec[]): void {
    const { board, chip } = this.parts;
    const lines = inputs.map(({ pin, pull }) => ({ offset: pin.line, pull }));
    for (const line of this.levels.keys()) if (!lines.some(({ offset }) => offset === line)) this.levels.delete(line);
    const path = inputs[0] ? board.chipOf(inputs[0].pin).path : "";
    this.tell("watch", path, `${CONSUMER_PREFIX}chip.${chip.name ?? "header"}`, lines);
  }

  open(spec: OutputSpec, firstDuty: Fraction, firstUntil: Micros): OutputLine {
    const id = ++this.lastId;
    let [duty, until, isAdded] = [firstDuty, firstUntil, false];
    const add = (target: BusTarget): void => {
      this.tell("add", id, duty, until, target);
      isAdded = true;
    };
    const channel = spec.pwm?.source === "analog" ? undefined : channelOf(this.parts.board, spec);
    if (channel) {
      this.unstarted.add(channel);
      this.setUp(() => this.startChannel(spec, channel, add));
    } else {
      add(this.targetOf(spec));
    }
    return {
      write: (nextDuty, nextUntil) => {
        [duty, until] = [nextDuty, nextUntil];
        if (isAdded) this.tell("set", id, duty, until);
      },
      close: () => (isAdded ? this.tell("remove", id) : this.setUp(() => this.tell("remove", id))),
    };
  }

  confirm(isThorough: boolean, done: Parameters<Link["confirm"]>[1]): void {
    const ask = (): void => {
      this.confirmations.push(done);
      this.tell("confirm", isThorough);
    };
    if (this.setup) this.setUp(ask);
    else ask();
  }

  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.parts.port.buses.delete(this.handle);
    this.parts.port.lines.release(this.handle);
  }

  private targetOf({ owner, pin, pwm, offDuty, isOpenDrain = false }: OutputSpec): BusTarget {
    const { board } = this.parts;
    if (pwm) return { path: board.analogFile(pin), offDuty, fullScale: 2 ** (pwm.bits ?? 0) - 1 };
    const { path, label } = board.chipOf(pin);
    const readsBack = !isOpenDrain && !WEAK_OUTPUTS.test(label);
    return { path, offDuty, offset: pin.line, consumer: CONSUMER_PREFIX + owner, isOpenDrain, readsBack };
  }

  private async startChannel(spec: OutputSpec, channel: PwmChannel, add: (target: BusTarget) => void): Promise<void> {
    // All at once, since one's start may write to the others, and so that udev's delays do not add up.
    const channels = [...this.unstarted];
    await this.makeWritable(channels);
    if (this.parts.history.wasBusy) this.put(channels.flatMap((each) => each.disabling()));
    this.parts.history.wasBusy = false;
    this.unstarted.delete(channel);
    const { before, after } = channel.tuning();
    this.put([...channels.flatMap((other) => (other === channel ? [] : other.yielding())), ...before]);
    add({ path: channel.dutyFile, offDuty: spec.offDuty, fullScale: channel.periodNs, periodFile: channel.periodFile });
    this.put(after);
    this.parts.announce?.(channel.describeUse(spec.owner));
  }

  private async makeWritable(channels: readonly PwmChannel[]): Promise<void> {
    const exports = channels.flatMap((channel) => channel.exporting());
    if (exports.length > 0) {
      this.put([...new Map(exports.map((write) => [write[1], write])).values()]);
      await new Promise((resolve) => {
        this.confirmations.push(resolve);
        this.tell("confirm", false);
      });
    }
    for (let waited = 0; ; waited += UDEV_RETRY_MS) {
      const [blocked] = channels.flatMap((channel) => channel.blockedFile() ?? []);
      if (!blocked) return;
      if (waited >= UDEV_PATIENCE_MS) throw noPermission(blocked);
      await sleep(UDEV_RETRY_MS);
    }
  }

  private setUp(step: () => void | Promise<void>): void {
    const setup = (this.setup ?? Promise.resolve())
      .then(() => (this.isClosed ? undefined : step()))
      .catch((error: unknown) => this.listener.fail(messageOf(error)))
      .then(() => {
        if (this.setup === setup) this.setup = undefined;
      });
    this.setup = setup;
  }

  private put(writes: readonly AttributeWrite[]): void {
    for (const [path, value] of writes) this.tell("put", path, String(value));
  }

  private tell(...message: BusMessage): void {
    if (!this.isClosed) this.parts.port.lines.tellBus(this.handle, ...message);
  }

  private onReport(type: number, at: Micros, detail: number): void {
    if (type === REPORT.confirmed) {
      this.confirmations.shift()?.((line) => this.levels.get(line));
    } else if (type === REPORT.busFailed) {
      const code = getSystemErrorName(-detail);
      this.parts.history.wasBusy = code === "EBUSY";
      this.listener.fail(CAUSES[code] ?? `it does not answer (${code}). Check its wiring and its supply`);
    } else {
      this.levels.set(detail, type === REPORT.polledHigh);
      this.listener.level(detail, type === REPORT.polledHigh, at);
    }
  }
}
