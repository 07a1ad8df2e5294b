import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { codeOf, messageOf } from "../../text/errors.ts";
import { formatFrequency } from "../../values/quantities.ts";
import { PERMISSION_REMEDY } from "./chips.ts";
import type { PwmRoute } from "./pwm-routing.ts";
import { isWritable, readAttribute } from "./sysfs.ts";

export const UDEV_PATIENCE_MS = 2000;
export const UDEV_RETRY_MS = 20;
const ATTRIBUTES = ["period", "duty_cycle", "enable"];

export type AttributeWrite = readonly [path: string, value: number | string];

export function periodNs(hertz: number): number {
  return Math.round(1e9 / hertz);
}

/** A channel of the kernel's PWM. It is left exported and enabled: a disabled one has no defined level. */
export class PwmChannel {
  readonly route: PwmRoute;
  readonly periodNs: number;
  readonly dutyFile: string;
  readonly periodFile: string;
  private readonly folder: string;
  private readonly hertz: number;

  constructor(route: PwmRoute, hertz: number) {
    this.route = route;
    this.periodNs = periodNs(hertz);
    this.hertz = hertz;
    this.folder = join(route.chip.path, `pwm${route.channel}`);
    this.dutyFile = join(this.folder, "duty_cycle");
    this.periodFile = join(this.folder, "period");
  }

  describeUse(owner: string): string {
    return `${owner} uses the kernel's PWM: channel ${this.route.channel} of ${this.route.chip.device}`;
  }

  /** What makes its files, unless they are there. */
  exporting(): AttributeWrite[] {
    return existsSync(this.folder) ? [] : [[join(this.route.chip.path, "export"), this.route.channel]];
  }

  /** The first of its files that may not be written. New ones belong to root until udev has handed them over. */
  blockedFile(): string | undefined {
    return ATTRIBUTES.map((name) => join(this.folder, name)).find((path) => !isWritable(path));
  }

  /** Drives nothing. */
  makeWritable(): void {
    for (const [path, value] of this.exporting())
      write(path, value, { EBUSY: "A kernel driver owns that channel: choose another" });
    waitUntilWritable(() => this.blockedFile());
  }

  /**
   * What comes before and after the first write of its duty. The kernel refuses any write that leaves duty above
   * period, which fixes the order. A channel that runs as wanted, as after a restart, is not disturbed.
   */
  tuning(): { readonly before: AttributeWrite[]; readonly after: AttributeWrite[] } {
    const was = Number(this.read("period"));
    const period = (isDue: boolean): AttributeWrite[] => (isDue ? [[this.periodFile, this.periodNs]] : []);
    const righting: AttributeWrite[] =
      this.read("polarity") === "inversed"
        ? [...period(was === 0), this.enabling(0), [join(this.folder, "polarity"), "normal"]]
        : [];
    return {
      before: [...righting, ...period(was < this.periodNs)],
      after: [...period(was > this.periodNs), this.enabling(1)],
    };
  }

  /** Some chips have one frequency, and a channel that the last run left enabled holds them at the old one. */
  yielding(): AttributeWrite[] {
    return Number(this.read("period")) === this.periodNs ? [] : this.disabling();
  }

  disabling(): AttributeWrite[] {
    return this.read("enable") === "1" ? [this.enabling(0)] : [];
  }

  /** `others` are ours too, and have not been started yet. */
  start(writeDuty: () => void, others: readonly PwmChannel[]): void {
    const tune = (): void => {
      const { before, after } = this.tuning();
      this.write(before);
      writeDuty();
      this.write(after);
    };
    try {
      tune();
    } catch (error) {
      if (!(error instanceof Error) || codeOf(error.cause) !== "EBUSY") throw error;
      for (const other of others) if (other.route.chip === this.route.chip) other.write(other.yielding());
      tune();
    }
  }

  /** For a channel that has been started. */
  retune(period: number, rewriteDuty: () => void): void {
    const grows = period > Number(this.read("period"));
    if (!grows) rewriteDuty();
    this.write([[this.periodFile, period]]);
    if (grows) rewriteDuty();
  }

  private enabling(value: 0 | 1): AttributeWrite {
    return [join(this.folder, "enable"), value];
  }

  private read(name: string): string | undefined {
    return readAttribute(this.folder, name);
  }

  private write(writes: readonly AttributeWrite[]): void {
    for (const [path, value] of writes) {
      write(path, value, {
        EINVAL: `The chip may not reach ${formatFrequency(this.hertz)}: choose another frequency`,
        EBUSY: "This chip has one frequency for all its channels: give them the same",
      });
    }
  }
}

/** Gives udev its time. */
export function waitUntilWritable(findBlocked: () => string | undefined): void {
  for (let waited = 0; ; waited += UDEV_RETRY_MS) {
    const blocked = findBlocked();
    if (!blocked) return;
    if (waited >= UDEV_PATIENCE_MS) throw noPermission(blocked);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, UDEV_RETRY_MS);
  }
}

export function noPermission(path: string): Error {
  return new Error(`no permission to write ${path}. ${PERMISSION_REMEDY}`);
}

function write(path: string, value: number | string, remedies: Readonly<Record<string, string>>): void {
  try {
    writeFileSync(path, `${value}\n`);
  } catch (cause) {
    const code = codeOf(cause);
    const remedy = code === "EACCES" ? PERMISSION_REMEDY : (remedies[code ?? ""] ?? messageOf(cause));
    throw new Error(`cannot write ${value} to ${path} (${code}). ${remedy}`, { cause });
  }
}
