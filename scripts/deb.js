// Usage: npm run deb [-- ARCHITECTURE...]
// Builds Debian packages in debs/, by default for all of amd64, arm64 and armhf. Their addons stay in dist/.
import { spawnSync } from "node:child_process";
import { addonTarget, buildAddon } from "./build/addon.js";
import { ARCHITECTURES, architecture, compilerFor } from "./build/architectures.js";
import { isCurrent, stamp } from "./build/stamps.js";
import { buildPackage } from "./deb/package.js";

/** @param {number} status @param {string} message @returns {never} */
function fail(status, message) {
  console.error(`error: ${message}`);
  process.exit(status);
}

/** @param {string[]} names Debian's @returns {string[]} Node's */
function chosenArchitectures(names) {
  const known = new Map(Object.keys(ARCHITECTURES).map((arch) => [architecture(arch).debian, arch]));
  if (names.length === 0) return [...known.values()];
  const choices = [...known.keys()].join(", ");
  return [...new Set(names)].map((name) => known.get(name) ?? fail(2, `${name} is not one of ${choices}.`));
}

/** @param {string[]} arches */
function requireTools(arches) {
  const tools = [
    { command: "dpkg-deb", aptPackage: "dpkg" },
    { command: "readelf", aptPackage: "binutils" },
    ...arches.map(compilerFor),
  ];
  const missing = tools.filter(({ command }) => spawnSync(command, ["--version"]).error);
  if (missing.length === 0) return;
  fail(
    1,
    `not found: ${missing.map(({ command }) => command).join(", ")}.
Run: sudo apt install ${missing.map(({ aptPackage }) => aptPackage).join(" ")}
Or name only the architectures that you need, such as: npm run deb -- arm64`,
  );
}

const arches = chosenArchitectures(process.argv.slice(2));
requireTools(arches);
try {
  for (const arch of arches) {
    if (!isCurrent(addonTarget(arch))) {
      console.error(`Compiling the GPIO addon for ${architecture(arch).debian}…`);
      buildAddon(arch);
      stamp(addonTarget(arch));
    }
    console.log(buildPackage(arch));
  }
} catch (error) {
  fail(1, error instanceof Error ? error.message : String(error));
}
