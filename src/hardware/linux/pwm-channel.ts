import { accessSync, constants, existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { codeOf, messageOf } from "../../text/errors.ts";
import { formatFrequency } from "../../values/quantities.ts";
import { PERMISSION_REMEDY } from "./chips.ts";
import type { PwmRoute } from "./pwm-routing.ts";
import { readAttribute } from "./sysfs.ts";

const UDEV_PATIENCE_MS = 2000;
const RETRY_MS = 20;
const ATTRIBUTES = ["period", "duty_cycle", "enable"];

export function periodNs(hertz: number): number {
  return Math.round(1e9 / hertz);
}

/** A channel of the kernel's PWM. It is left exported and enabled: a disabled one has no defined level. */
export class PwmChannel {
  readonly route: PwmRoute;
  readonly periodNs: number;
  readonly dutyFile: string;
  private readonly folder: string;
  private readonly hertz: number;

  constructor(route: PwmRoute, hertz: number) {
    this.route = route;
    this.periodNs = periodNs(hertz);
    this.hertz = hertz;
    this.folder = join(route.chip.path, `pwm${route.channel}`);
    this.dutyFile = join(this.folder, "duty_cycle");
  }

  /** Drives nothing. New files belong to root until udev has handed them over, so this waits for that. */
  makeWritable(): void {
    const { chip, channel } = this.route;
    if (!existsSync(this.folder)) {
      write(join(chip.path, "export"), channel, { EBUSY: "A kernel driver owns that channel: choose another" });
    }
    for (let waited = 0; ; waited += RETRY_MS) {
      const blocked = ATTRIBUTES.map((name) => join(this.folder, name)).find((path) => !isWritable(path));
      if (!blocked) return;
      if (waited >= UDEV_PATIENCE_MS) throw new Error(`no permission to write ${blocked}. ${PERMISSION_REMEDY}`);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
    }
  }

  /**
   * The kernel refuses any write that leaves duty above period, which fixes the order. A channel that runs as
   * wanted, as after a restart, gets only its duty. `others` are ours too, and have not been started yet.
   */
  start(writeDuty: () => void, others: readonly PwmChannel[]): void {
    const before = Number(this.read("period"));
    if (this.read("polarity") === "inversed") {
      if (before === 0) this.write("period", this.periodNs);
      this.write("enable", 0);
      this.write("polarity", "normal");
    }
    const tune = (): void => {
      if (before < this.periodNs) this.write("period", this.periodNs);
      writeDuty();
      if (before > this.periodNs) this.write("period", this.periodNs);
      if (this.read("enable") !== "1") this.write("enable", 1);
    };
    try {
      tune();
    } catch (error) {
      if (!(error instanceof Error) || codeOf(error.cause) !== "EBUSY") throw error;
      // The chip has one frequency, and channels that the last run left enabled hold it at the old one.
      for (const other of others) if (other.route.chip === this.route.chip) other.write("enable", 0);
      tune();
    }
  }

  private read(name: string): string | undefined {
    return readAttribute(this.folder, name);
  }

  private write(name: string, value: number | string): void {
    write(join(this.folder, name), value, {
      EINVAL: `The chip may not reach ${formatFrequency(this.hertz)}: choose another frequency`,
      EBUSY: "This chip has one frequency for all its channels: give them the same",
    });
  }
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

function isWritable(path: string): boolean {
  try {
    accessSync(path, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}
