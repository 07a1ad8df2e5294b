import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import * as z from "zod/mini";
import type { Chips } from "../hardware/port.ts";
import type { LineLevel } from "../hardware/stop-levels.ts";
import { codeOf } from "../text/errors.ts";

/** Version 1 had no pigpiod, converters, servos or open drains, and reads as a part of this. */
const VERSION = 2;
const optionalText = z.optional(z.string());

/** Built on demand: only the stop hook reads a record. */
function recordSchema(): z.ZodMiniType<Held> {
  const flag = z.optional(z.boolean());
  const spec = z.object({
    owner: z.string(),
    pin: z.object({ chip: optionalText, line: z.number() }),
    offDuty: z.literal([0, 1]),
    pwm: z.optional(
      z.object({
        source: z.enum(["auto", "software", "channel", "analog"]),
        hertz: z.number(),
        bits: z.optional(z.number()),
        isServo: flag,
      }),
    ),
    isOpenDrain: flag,
  });
  const named = z.array(
    z.object({
      name: z.string(),
      label: optionalText,
      device: optionalText,
      bus: flag,
      pigpiod: z.optional(z.object({ host: z.string(), port: z.number() })),
    }),
  );
  return z.object({
    version: z.literal([1, VERSION]),
    chips: z.object({ header: optionalText, named }),
    levels: z.array(z.object({ spec, duty: z.number().check(z.gte(0), z.lte(1)) })),
  });
}

export interface Held {
  readonly chips: Chips;
  readonly levels: readonly LineLevel[];
}

/**
 * Tells the stop hook which outputs the service holds and where to leave them, so that it needs no config.
 * Its folder is in RAM, which is why it is written without waiting or syncing.
 */
export class StopRecord {
  readonly path: string;

  constructor(folder: string) {
    this.path = join(folder, "stop-levels.json");
  }

  write(held: Held): void {
    const draft = `${this.path}.new`;
    mkdirSync(dirname(this.path), { recursive: true });
    writeFileSync(draft, JSON.stringify({ version: VERSION, ...held }));
    renameSync(draft, this.path);
  }

  /** Undefined after a clean stop. */
  read(): Held | undefined {
    try {
      return recordSchema().parse(JSON.parse(readFileSync(this.path, "utf8")));
    } catch (error) {
      if (codeOf(error) === "ENOENT") return undefined;
      throw new Error(`${this.path} cannot be read, so the outputs stay as they are. Start homewire to set them`, {
        cause: error,
      });
    }
  }

  remove(): void {
    rmSync(this.path, { force: true });
  }
}
