import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

/** This file and the bundle both lie one folder below the package's root. */
const MANIFEST = new URL("../package.json", import.meta.url);

/** Loads what cannot be bundled. Paths start at the package's root. */
export const requireFromPackage: (id: string) => unknown = createRequire(MANIFEST);

export function packageVersion(): string {
  return String(JSON.parse(readFileSync(MANIFEST, "utf8")).version);
}
