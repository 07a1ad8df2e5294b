import { execFileSync } from "node:child_process";
import { copyBuiltTree } from "../support/project.ts";

/** Builds Debian packages in a copy of the tree. */
export function treeWithDebs(tree, architectures) {
  execFileSync(process.execPath, ["scripts/deb.js", ...architectures], { cwd: copyBuiltTree(tree), stdio: "pipe" });
  return tree;
}
