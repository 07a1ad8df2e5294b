import { type FileHandle, open, readdir, rm, stat } from "node:fs/promises";
import { uptime } from "node:os";
import { basename, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { BadInput, codeOf, messageOf } from "./errors.ts";

/** A draft is also a lock. It bears its process's id, so that one left by a crash or a power cut holds up no edit. */

const PATIENCE_MS = 30_000;
const PAUSE_MS = 100;

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}

/** Its id may have gone to another process since a reboot. */
async function isOfThisBoot(draft: string): Promise<boolean> {
  const found = await stat(draft).catch(() => undefined);
  return found !== undefined && found.mtimeMs >= Date.now() - uptime() * 1000;
}

/** Returns another draft that is in use, and removes those that are not. */
async function findRival(prefix: string, own: string): Promise<string | undefined> {
  for (const name of await readdir(dirname(prefix))) {
    const pid = name.startsWith(basename(prefix)) ? Number.parseInt(name.slice(basename(prefix).length), 10) : 0;
    if (!(pid > 0) || name === basename(own)) continue;
    const draft = join(dirname(prefix), name);
    if (isRunning(pid) && (await isOfThisBoot(draft))) return draft;
    await rm(draft, { force: true });
  }
  return undefined;
}

function unwritable(error: unknown): never {
  throw new BadInput(`the file cannot be written (${messageOf(error)})`, "Use sudo, and check that its folder exists.");
}

/** Each makes its draft before it looks for another's, so of two that meet at least one steps back. */
export async function claimDraft(path: string): Promise<{ readonly draft: string; readonly file: FileHandle }> {
  const prefix = `${path}.lock.`;
  for (const deadline = performance.now() + PATIENCE_MS; ; ) {
    const draft = `${prefix}${process.pid}-${Math.random().toString(36).slice(2)}`;
    const file = await open(draft, "wx", 0o600).catch(unwritable);
    const rival = await findRival(prefix, draft).catch(unwritable);
    if (rival === undefined) return { draft, file };
    await file.close();
    await rm(draft, { force: true });
    if (performance.now() > deadline) throw new BadInput("another edit is under way", `If not, remove ${rival}.`);
    await sleep(Math.random() * PAUSE_MS);
  }
}
