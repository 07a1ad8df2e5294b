import { readFile, realpath, rename, rm, stat } from "node:fs/promises";
import { dirname } from "node:path";
import { claimDraft } from "./draft.ts";
import { syncFolder } from "./durable.ts";
import { readTextInBackground } from "./read-text.ts";

export interface EditedFile {
  readonly path: string;
  /** Whose owner a new file gets. */
  readonly likePath: string;
  readonly mostMebibytes: number;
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
  const { draft, file } = await claimDraft(path);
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
