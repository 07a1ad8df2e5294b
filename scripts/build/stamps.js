// A stamp records which sources a product was made from. It goes by content, since copying a tree changes dates.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./paths.js";

/** @typedef {{ product: string, sources: readonly string[] }} Target */

/** @param {string} path @returns {string[]} */
function filesAt(path) {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesAt(join(path, name)));
}

/** @param {Target} target @returns {string} */
function fingerprint({ sources }) {
  const hash = createHash("sha256");
  for (const file of sources.flatMap((source) => filesAt(join(ROOT, source)))) hash.update(readFileSync(file));
  return hash.digest("hex");
}

/** A packed package lacks the sources of its bundle, which therefore counts as current. @param {Target} target */
export function isCurrent(target) {
  const product = join(ROOT, target.product);
  if (!existsSync(product)) return false;
  if (!target.sources.every((source) => existsSync(join(ROOT, source)))) return true;
  return existsSync(`${product}.stamp`) && readFileSync(`${product}.stamp`, "utf8") === fingerprint(target);
}

/** @param {Target} target */
export function stamp(target) {
  writeFileSync(join(ROOT, `${target.product}.stamp`), fingerprint(target));
}

/** @param {Target} target */
export function discard({ product }) {
  for (const file of [product, `${product}.stamp`]) rmSync(join(ROOT, file), { force: true });
}
