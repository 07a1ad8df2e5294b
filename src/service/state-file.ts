import { readFileSync } from "node:fs";
import { mkdir, open, rename } from "node:fs/promises";
import { dirname, join } from "node:path";
import * as z from "zod/mini";
import { codeOf, messageOf } from "../text/errors.ts";

const VERSION = 1;
const stateSchema = z.object({ version: z.number(), things: z.unknown() });
const thingsSchema = z.record(z.string(), z.unknown());

export type Memories = ReadonlyMap<string, unknown>;

export interface Loaded {
  readonly memories: Memories;
  /** What was wrong, and what was done about it. */
  readonly problem?: string;
}

/** state.json, with the copy before it as a reserve. */
export class StateFile {
  readonly path: string;
  private readonly reserve: string;
  /** Where the present file goes at the next save. One that could not be read is kept, and never as the reserve. */
  private retireTo: string;

  constructor(folder: string) {
    this.path = join(folder, "state.json");
    this.reserve = `${this.path}.previous`;
    this.retireTo = this.reserve;
  }

  load(): Loaded {
    const main = read(this.path);
    if (main instanceof Map) return { memories: main };
    const reserve = read(this.reserve);
    const memories = reserve instanceof Map ? reserve : new Map();
    if (main === undefined && typeof reserve !== "string") return { memories };
    if (main !== undefined) this.retireTo = `${this.path}.unreadable`;
    const fault = main === undefined ? `${this.reserve} ${reserve}` : `${this.path} ${main}`;
    return {
      memories,
      problem: `${fault}. Starting from ${reserve instanceof Map ? "the copy before it" : "defaults"}`,
    };
  }

  /** At every moment of this, one of the two files is whole. It is on the disk once the promise resolves. */
  async save(memories: Memories): Promise<void> {
    const text = `${JSON.stringify({ version: VERSION, things: Object.fromEntries(memories) })}\n`;
    const [folder, draft] = [dirname(this.path), `${this.path}.new`];
    await mkdir(folder, { recursive: true });
    await syncing(draft, "w", text);
    await rename(this.path, this.retireTo).catch((error: unknown) => {
      if (codeOf(error) !== "ENOENT") throw error;
    });
    this.retireTo = this.reserve;
    await rename(draft, this.path);
    await syncing(folder, "r");
  }
}

async function syncing(path: string, flags: "w" | "r", text?: string): Promise<void> {
  const file = await open(path, flags, 0o640);
  try {
    if (text !== undefined) await file.writeFile(text);
    await file.sync();
  } finally {
    await file.close();
  }
}

/** The memories, or what is wrong with the file, or undefined if there is none. */
function read(path: string): Map<string, unknown> | string | undefined {
  let text: string;
  try {
    text = readFileSync(path, "utf8");
  } catch (error) {
    return codeOf(error) === "ENOENT" ? undefined : `cannot be read (${messageOf(error)})`;
  }
  try {
    const { version, things } = stateSchema.parse(JSON.parse(text));
    if (version !== VERSION) return `has format ${version}, and this release reads format ${VERSION}`;
    return new Map(Object.entries(thingsSchema.parse(things)));
  } catch {
    return text === "" ? "is empty" : "is damaged";
  }
}
