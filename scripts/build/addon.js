// Compiles the addon with the C++ compiler alone: node-gyp would need Python, make and a download of headers.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { compilerFor } from "./architectures.js";
import { addonPath, ROOT } from "./paths.js";

const FLAGS = ["-std=c++17", "-O2", "-s", "-Wall", "-Wextra", "-shared", "-fPIC", "-pthread", "-fvisibility=hidden"];
const HARDENING = ["-D_FORTIFY_SOURCE=2", "-fstack-protector-strong", "-Wl,-z,relro,-z,now"];
const DEFINES = ["-DNAPI_VERSION=8", "-DNAPI_CPP_EXCEPTIONS", "-DNODE_ADDON_API_DISABLE_DEPRECATED"];

/** @returns {string | undefined} */
export function nodeHeaders() {
  return [process.env.npm_config_nodedir, join(dirname(process.execPath), ".."), "/usr/local", "/usr"]
    .flatMap((prefix) => (prefix ? [join(prefix, "include/node")] : []))
    .find((folder) => existsSync(join(folder, "node_api.h")));
}

/** @param {string} arch @returns {import("./stamps.js").Target} */
export function addonTarget(arch) {
  const recipe = ["addon.js", "architectures.js", "no-start-files.cpp"].map((name) => `scripts/build/${name}`);
  return { product: addonPath(arch), sources: ["native", ...recipe] };
}

/** Node's headers are the same for every architecture. @param {string} arch @param {string} product @param {string[]} more */
export function buildAddon(arch, product = join(ROOT, addonPath(arch)), more = []) {
  if (process.platform !== "linux") throw new Error("it needs Linux");
  const headers = nodeHeaders();
  if (!headers) throw new Error("Node's headers are missing. On Debian they are in libnode-dev");
  const addonApi = dirname(createRequire(import.meta.url).resolve("node-addon-api/package.json"));
  const sources = readdirSync(join(ROOT, "native")).filter((name) => name.endsWith(".cpp"));
  mkdirSync(join(ROOT, "dist"), { recursive: true });
  const { command, aptPackage, flags } = compilerFor(arch);
  // 32-bit ARM keeps its 64-bit atomics in a library, and GCC remarks there on an ABI change of 2017.
  const forArm = arch === "arm" ? ["-Wno-psabi", "-Wl,--as-needed", "-latomic"] : [];
  const { status, error } = spawnSync(
    command,
    [
      ...FLAGS,
      ...HARDENING,
      ...DEFINES,
      ...flags,
      "-isystem",
      headers,
      "-isystem",
      addonApi,
      "-o",
      product,
      ...more,
      ...sources,
      ...forArm,
    ],
    { cwd: join(ROOT, "native"), stdio: ["ignore", 2, 2] },
  );
  if (error) throw new Error(`${command} is missing. On Debian, install ${aptPackage}`);
  if (status !== 0) throw new Error(`${command} failed`);
}
