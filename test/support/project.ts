import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { COMMAND, ROOT } from "../../scripts/build/paths.js";

export { ROOT };
export const HOMEWIRE = join(ROOT, COMMAND);

/** A folder with these files, removed after the test. */
export function scratchFolder(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "homewire-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

/** Copies what a clone would hold, uncommitted changes included. */
export function copySources(target) {
  const listing = execFileSync("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], { cwd: ROOT });
  for (const file of listing.toString().split("\0")) {
    if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(target, file));
  }
}

/** A copy that can be built, since other tests are reading this one's dist/. */
export function copyBuiltTree(target) {
  copySources(target);
  cpSync(join(ROOT, "dist"), join(target, "dist"), { recursive: true });
  symlinkSync(join(ROOT, "node_modules"), join(target, "node_modules"));
  return target;
}
