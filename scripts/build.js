// Brings dist/ up to date, and does nothing where it already is. It needs only Node to start.
//   --setup    first install the packages, if they are missing or outdated
//   --addon    build only the addon
//   --check    build nothing; exit with 1 unless everything is built
// Without a compiler the addon is left out with a warning, as only real pins need it.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { addonTarget, buildAddon } from "./build/addon.js";
import { ARCHITECTURES } from "./build/architectures.js";
import { buildBundle } from "./build/bundle.js";
import { ADDON, COMMAND, ROOT } from "./build/paths.js";
import { discard, isCurrent, stamp } from "./build/stamps.js";

const packages = { product: "node_modules/.package-lock.json", sources: ["package-lock.json"] };
const bundle = {
  product: COMMAND,
  sources: ["src", "package-lock.json", "scripts/build"],
};
const addon = addonTarget(process.arch);
const flags = new Set(process.argv.slice(2));

function addonIsUsable() {
  const load = ["--eval", "require(process.argv[1])", join(ROOT, ADDON)];
  return isCurrent(addon) && spawnSync(process.execPath, load, { stdio: "ignore" }).status === 0;
}

if (flags.has("--check")) process.exit(isCurrent(bundle) && addonIsUsable() ? 0 : 1);

if (flags.has("--setup") && !isCurrent(packages)) {
  console.error("Installing packages…");
  const { status } = spawnSync("npm ci --include=dev", { cwd: ROOT, stdio: ["ignore", 2, 2], shell: true });
  if (status !== 0) process.exit(1);
  stamp(packages);
}

if (!flags.has("--addon") && !isCurrent(bundle)) {
  await buildBundle();
  stamp(bundle);
}

// For this machine's Node. Without it, homewire only starts more slowly.
spawnSync(process.execPath, [join(ROOT, COMMAND), "precompile"], { stdio: "ignore" });

// npm packs all of dist/, where a cross-built addon must not outlive its sources.
for (const arch of Object.keys(ARCHITECTURES)) {
  if (arch !== process.arch && !isCurrent(addonTarget(arch))) discard(addonTarget(arch));
}

if (!addonIsUsable()) {
  try {
    console.error("Compiling the GPIO addon…");
    buildAddon(process.arch);
    stamp(addon);
  } catch (error) {
    const reason = error instanceof Error ? error.message : error;
    console.error(`The GPIO addon was not built: ${reason}. check, simulate and run --simulated work without it.`);
  }
}
