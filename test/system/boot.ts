import { execFile, execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { build } from "esbuild";
import { BUNDLE_OPTIONS } from "../../scripts/build/bundle.js";
import { copySources, ROOT } from "../support/project.ts";
import { treeWithDebs } from "./debs.ts";

const BOARD = join(ROOT, "test/system/board");
const PASSED_ON = ["BENCH", "FAULTS", "FAULT_SEED"];
const C_PROGRAMS = ["system/reader", "system/storm", "system/sync-clock", "bench/floor", "bench/finger"];

/**
 * Boots a fresh board with the built tree at /job/tree, and runs one TypeScript file there as root.
 * The C programs of the tests are in /job, and for guest/deb.ts the Debian package is in /job/tree/debs.
 * `packages` are further Debian packages, and `folders` are copied into /job by their names.
 */
export async function runOnBoard(entry, { packages = [], folders = {} } = {}) {
  // Not a scratchFolder, which cannot tell concurrent tests apart.
  const folder = mkdtempSync(join(tmpdir(), "homewire-board-"));
  try {
    return await boot(entry, folder, { ...process.env, BOARD_EXTRAS: packages.join() }, folders);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

async function boot(entry, folder, env, folders) {
  // Synchronously, so that two boots never build it at once.
  const paths = execFileSync(join(BOARD, "build"), { env, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
  const job = join(folder, "job");
  const tree = join(job, "tree");
  copySources(tree);
  for (const built of ["dist", "node_modules/sd-notify", "node_modules/bindings", "node_modules/file-uri-to-path"]) {
    cpSync(join(ROOT, built), join(tree, built), { recursive: true });
  }
  for (const [name, source] of Object.entries(folders)) cpSync(source, join(job, name), { recursive: true });
  if (basename(entry) === "deb.ts")
    cpSync(join(treeWithDebs(join(folder, "packaging"), ["amd64"]), "debs"), join(tree, "debs"), { recursive: true });
  if (basename(entry) === "parts.ts") {
    cpSync(join(ROOT, "test/system/parts"), join(job, "parts"), { recursive: true });
    execFileSync("make", [
      "-s",
      "-C",
      join(dirname(paths.split("\n")[0]), "headers"),
      `M=${join(job, "parts")}`,
      "modules",
    ]);
  }
  // One folder below the tree's root, from where the source finds the addon.
  await build({ ...BUNDLE_OPTIONS, entryPoints: [entry], outfile: join(tree, "test/guest.cjs") });
  const variables = PASSED_ON.flatMap((name) => (env[name] ? `${name}=${env[name]}` : [])).join(" ");
  writeFileSync(
    join(job, "job.sh"),
    `${variables} NO_COLOR=1 node --test-reporter=spec tree/test/guest.cjs | cat; exit $PIPESTATUS\n`,
  );
  for (const source of C_PROGRAMS)
    execFileSync("cc", ["-O2", "-o", join(job, basename(source)), join(ROOT, `test/${source}.c`)]);
  return new Promise((resolve) => {
    execFile(join(BOARD, "run"), [job], { env }, (error, stdout, stderr) =>
      resolve({ ok: !error, output: stdout + stderr }),
    );
  });
}
