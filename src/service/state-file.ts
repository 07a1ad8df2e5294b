import { readFileSync } from "node:fs";
import { mkdir, rename } from "node:fs/promises";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import * as z from "zod/mini";
import { readAttribute } from "../hardware/linux/sysfs.ts";
import { syncFolder, syncing } from "../text/durable.ts";
import { codeOf, messageOf } from "../text/errors.ts";
import type { Micros } from "../values/quantities.ts";

const VERSION = 1;
const stateSchema = z.object({ version: z.number() });
const contentsSchema = z.object({
  things: z.record(z.string(), z.unknown()),
  saved: z.optional(z.object({ boot: z.string(), at: z.number() })),
});
type Contents = z.infer<typeof contentsSchema>;

export type Memories = ReadonlyMap<string, unknown>;

export interface Loaded {
  readonly memories: Memories;
  /** What to add to a time in them. After a reboot it makes time go on from the last save. */
  readonly timeShift: Micros;
  /** What was wrong, and what was done about it. */
  readonly problem?: string;
}

/** The monotonic clock, and the boot that it counts from. */
export interface Timeline {
  readonly boot: string;
  now(): Micros;
}

export function thisBoot(): string {
  return readAttribute("/proc/sys/kernel/random", "boot_id") ?? `unknown ${Math.random()}`;
}

/** Where state lies when no folder is given. */
export function ownStateFolder(): string {
  return join(process.env.XDG_STATE_HOME || join(homedir(), ".local/state"), "homewire");
}

/** state.json, with the copy before it as a reserve. */
export class StateFile {
  readonly path: string;
  private readonly reserve: string;
  private readonly timeline: Timeline;
  /** Where the present file goes at the next save. One that could not be read is kept, and never as the reserve. */
  private retireTo: string;

  constructor(folder: string, timeline: Timeline) {
    this.timeline = timeline;
    this.path = join(folder, "state.json");
    this.reserve = `${this.path}.previous`;
    this.retireTo = this.reserve;
  }

  load(): Loaded {
    const main = read(this.path);
    if (typeof main === "object") return this.unpack(main);
    const reserve = read(this.reserve);
    const loaded = this.unpack(typeof reserve === "object" ? reserve : { things: {} });
    if (main === undefined && typeof reserve !== "string") return loaded;
    if (main !== undefined) this.retireTo = `${this.path}.unreadable`;
    const fault = main === undefined ? `${this.reserve} ${reserve}` : `${this.path} ${main}`;
    return {
      ...loaded,
      problem: `${fault}. Starting from ${typeof reserve === "object" ? "the copy before it" : "defaults"}`,
    };
  }

  private unpack({ things, saved }: Contents): Loaded {
    const timeShift = !saved || saved.boot === this.timeline.boot ? 0 : this.timeline.now() - saved.at;
    return { memories: new Map(Object.entries(things)), timeShift };
  }

  /** At every moment of this, one of the two files is whole. It is on the disk once the promise resolves. */
  async save(memories: Memories): Promise<void> {
    const saved = { boot: this.timeline.boot, at: this.timeline.now() };
    const text = `${JSON.stringify({ version: VERSION, saved, things: Object.fromEntries(memories) })}\n`;
    const [folder, draft] = [dirname(this.path), `${this.path}.new`];
    await mkdir(folder, { recursive: true });
    await syncing(draft, "w", (file) => file.writeFile(text));
    await rename(this.path, this.retireTo).catch((error: unknown) => {
      if (codeOf(error) !== "ENOENT") throw error;
    });
    this.retireTo = this.reserve;
    await rename(draft, this.path);
    await syncFolder(folder);
  }
}

/** The contents, or what is wrong with the file, or undefined if there is none. */
function read(path: string): Contents | string | undefined {
  let text: string;
  try {
    text = readFileSync(path, "utf8");
  } catch (error) {
    return codeOf(error) === "ENOENT" ? undefined : `cannot be read (${messageOf(error)})`;
  }
  try {
    const data: unknown = JSON.parse(text);
    const { version } = stateSchema.parse(data);
    if (version !== VERSION) return `has format ${version}, and this release reads format ${VERSION}`;
    return contentsSchema.parse(data);
  } catch {
    return text === "" ? "is empty" : "is damaged";
  }
}
