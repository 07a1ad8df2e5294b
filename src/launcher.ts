import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";

/** The `homewire` command. It runs the bundle from V8's bytecode where it can, which makes it start sooner. */

/** The build puts in a hash of the bundle, since V8 itself compares only lengths. */
declare const BUNDLE_HASH: string;

const BUNDLE = join(__dirname, "main.cjs");
const CACHE = join(__dirname, `main-${BUNDLE_HASH}-${process.arch}-${process.version}.cache`);
/** Node's own bytecode no longer counts once a flag is set, so what the service needs is loaded before. */
const BUILT_INS = [
  "assert",
  "child_process",
  "fs/promises",
  "module",
  "os",
  "timers/promises",
  "tty",
  "worker_threads",
];

function save(script: Script): void {
  const draft = `${CACHE}.${process.pid}`;
  writeFileSync(draft, script.createCachedData(), { flush: true });
  renameSync(draft, CACHE);
}

function readCache(): Buffer | undefined {
  try {
    return readFileSync(CACHE);
  } catch {
    return undefined;
  }
}

function launch(command: string | undefined): void {
  if (command === "precompile" && existsSync(CACHE)) return;
  const script = new Script(readFileSync(BUNDLE, "latin1"), { filename: BUNDLE, cachedData: readCache() });
  if (command === "precompile") process.once("exit", (status) => status === 0 && save(script));
  if (command === "run") {
    for (const name of BUILT_INS) require(name);
    // The optimising compiler costs 5 MiB, and a growing young generation up to 30 MiB more.
    setFlagsFromString("--no-opt");
    setFlagsFromString("--semi-space-growth-factor=1");
    // Otherwise some of the edge path would wait in a batch that never fills.
    setFlagsFromString("--no-baseline-batch-compilation");
    // Otherwise the first press after a quiet night would wait for the compiler.
    setFlagsFromString("--no-flush-bytecode");
  }
  script.runInThisContext()(require, BUNDLE);
}

launch(process.argv[2]);
