import { execFileSync } from "node:child_process";
import { cpSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { copySources, ROOT } from "../support/project.ts";

/** Builds Debian packages in a copy of the tree, since other tests are reading this one's dist/. */
export function treeWithDebs(tree, architectures) {
  copySources(tree);
  cpSync(join(ROOT, "dist"), join(tree, "dist"), { recursive: true });
  symlinkSync(join(ROOT, "node_modules"), join(tree, "node_modules"));
  execFileSync(process.execPath, ["scripts/deb.js", ...architectures], { cwd: tree, stdio: "pipe" });
  return tree;
}
