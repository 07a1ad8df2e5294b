import { open } from "node:fs/promises";

/** Opens a file or folder, lets `write` work on it, and waits until that is on the disk. */
export async function syncing(
  path: string,
  flags: string,
  write?: (file: Awaited<ReturnType<typeof open>>) => Promise<void>,
): Promise<void> {
  const file = await open(path, flags, 0o640);
  try {
    await write?.(file);
    await file.sync();
  } finally {
    await file.close();
  }
}

/** A new or renamed file survives a power cut only once its folder has been synced. */
export function syncFolder(path: string): Promise<void> {
  return syncing(path, "r");
}
