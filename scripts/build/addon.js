// Compiles the addon with the C++ compiler alone: node-gyp would need Python, make and a download of headers.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { ADDON, ROOT } from "./paths.js";

const FLAGS = ["-std=c++17", "-O2", "-s", "-Wall", "-Wextra", "-shared", "-fPIC", "-pthread", "-fvisibility=hidden"];
const DEFINES = ["-DNAPI_VERSION=8", "-DNAPI_CPP_EXCEPTIONS", "-DNODE_ADDON_API_DISABLE_DEPRECATED"];

/** @returns {string | undefined} */
export function nodeHeaders() {
  return [process.env.npm_config_nodedir, join(dirname(process.execPath), ".."), "/usr/local", "/usr"]
    .flatMap((prefix) => (prefix ? [join(prefix, "include/node")] : []))
    .find((folder) => existsSync(join(folder, "node_api.h")));
}

export function buildAddon() {
  if (process.platform !== "linux") throw new Error("it needs Linux");
  const headers = nodeHeaders();
  if (!headers) throw new Error("Node's headers are missing. On Debian they are in libnode-dev");
  const addonApi = dirname(createRequire(import.meta.url).resolve("node-addon-api/package.json"));
  const sources = readdirSync(join(ROOT, "native")).filter((name) => name.endsWith(".cpp"));
  mkdirSync(join(ROOT, "dist"), { recursive: true });
  const compiler = process.env.CXX || "c++";
  // 32-bit ARM keeps its 64-bit atomics in a library.
  const libraries = process.arch === "arm" ? ["-latomic"] : [];
  const { status, error } = spawnSync(
    compiler,
    [
      ...FLAGS,
      ...DEFINES,
      "-isystem",
      headers,
      "-isystem",
      addonApi,
      "-o",
      join(ROOT, ADDON),
      ...sources,
      ...libraries,
    ],
    { cwd: join(ROOT, "native"), stdio: ["ignore", 2, 2] },
  );
  if (error) throw new Error(`${compiler} is missing. On Debian, install g++`);
  if (status !== 0) throw new Error(`${compiler} failed`);
}
