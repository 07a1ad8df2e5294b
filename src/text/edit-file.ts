import { type FileHandle, open, readFile, realpath, rename, rm, stat } from "node:fs/promises";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { syncFolder } from "./durable.ts";
import { BadInput, codeOf, messageOf } from "./errors.ts";
import { readTextInBackground } from "./read-text.ts";

const LOCK_PATIENCE_MS = 30_000;

export interface EditedFile {
  readonly path: string;
  /** Whose owner a new file gets. */
  readonly likePath: string;
  readonly mostMebibytes: number;
}

async function claim(draft: string): Promise<FileHandle> {
  for (let waited = 0; ; waited += 50) {
    try {
      return await open(draft, "wx", 0o600);
    } catch (error) {
      if (codeOf(error) !== "EEXIST") {
        throw new BadInput(
          `the file cannot be written (${messageOf(error)})`,
          "Use sudo, and check that its folder exists.",
        );
      }
      if (waited >= LOCK_PATIENCE_MS) throw new BadInput("another edit is under way", `If not, remove ${draft}.`);
      await sleep(50);
    }
  }
}

/**
 * Replaces the file in one step, keeping its owner, mode and line ends. `edit` gets undefined if there is none yet.
 * The draft doubles as a lock, so that two edits cannot lose each other. An undefined result changes nothing.
 */
export async function editFile(
  { path: link, likePath, mostMebibytes }: EditedFile,
  edit: (source: string | undefined) => Promise<string | undefined>,
): Promise<boolean> {
  const path = await realpath(link).catch(() => link);
  const draft = `${path}.lock`;
  const file = await claim(draft);
  let isReplaced = false;
  try {
    const old = await stat(path).catch(() => undefined);
    const text = await edit(old && (await readTextInBackground(path, mostMebibytes)));
    if (text === undefined) return false;
    const { uid, gid } = old ?? (await stat(likePath));
    const hasCrlf = old && (await readFile(path)).includes("\r\n");
    await file.writeFile(hasCrlf ? text.replace(/\r?\n/g, "\r\n") : text);
    if (process.getuid?.() === 0) await file.chown(uid, gid);
    await file.chmod(old?.mode ?? 0o640);
    await file.sync();
    await rename(draft, path);
    isReplaced = true;
    await syncFolder(dirname(path));
    return true;
  } finally {
    await file.close();
    if (!isReplaced) await rm(draft, { force: true });
  }
}
