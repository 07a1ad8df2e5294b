// The addon under GCC's sanitizers. Each run is repeated with a planted bug, to show that the sanitizer is awake.
import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import { build } from "esbuild";
import { expect, it } from "vitest";
import { buildAddon } from "../../scripts/build/addon.js";
import { BUNDLE_OPTIONS } from "../../scripts/build/bundle.js";
import { REPORT } from "../../src/hardware/linux/addon.ts";
import { ROOT, scratchFolder } from "../support/project.ts";
import { sized } from "./campaign.ts";

const OPTIONS = {
  ASAN_OPTIONS: "detect_stack_use_after_return=1",
  // Node itself is not instrumented.
  TSAN_OPTIONS: "halt_on_error=1 ignore_noninstrumented_modules=1",
};

it.for([
  ["address,undefined", "libasan.so", { address: "heap-buffer-overflow", undefined: "signed integer overflow" }],
  ["thread", "libtsan.so", { thread: "data race" }],
])("the addon runs clean under -fsanitize=%s", async ([sanitizers, library, flaws]) => {
  const folder = scratchFolder();
  const [product, shake] = ["addon.node", "shake.cjs"].map((name) => join(folder, name));
  const flags = [`-fsanitize=${sanitizers}`, "-fno-sanitize-recover=all", "-O1", "-U_FORTIFY_SOURCE"];
  buildAddon(process.arch, product, [...flags, "-Wl,--wrap=ioctl", join(ROOT, "test/faults/unruly-chip.cpp")]);
  await build({ ...BUNDLE_OPTIONS, entryPoints: ["test/faults/shake-addon.ts"], outfile: shake });
  const runtime = execFileSync("g++", [`-print-file-name=${library}`], { encoding: "utf8" }).trim();

  function run(calls, flaw = "") {
    // The sanitizers' fixed address ranges can collide with a randomised layout.
    const words = ["-R", "env", `LD_PRELOAD=${runtime}`, `FLAW=${flaw}`, "node", shake, product, calls];
    return spawnSync("setarch", words, { cwd: folder, env: { ...process.env, ...OPTIONS }, encoding: "utf8" });
  }

  const { status, stdout, stderr } = run(sized(5000, 200_000));
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  const { failed, ...others } = REPORT;
  expect(JSON.parse(stdout).reports).toEqual(expect.arrayContaining(Object.values(others)));
  for (const [flaw, finding] of Object.entries(flaws)) expect(run(5000, flaw).stderr).toMatch(finding);
});
