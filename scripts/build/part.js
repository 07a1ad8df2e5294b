// Moves optional code out of the main bundle, whose text is always in memory. The part is handed what it imports from
// the rest of the source, so that both see the same classes and kinds.
import { dirname, relative, resolve } from "node:path";
import { ROOT } from "./paths.js";

/**
 * @typedef {object} Part
 * @property {string} entry
 * @property {string} outfile
 * @property {(path: string) => boolean} owns
 */

/** @param {import("esbuild").OnResolveArgs} args */
const sourcePath = ({ importer, path }) => relative(ROOT, resolve(dirname(importer), path));

/** @param {Part} part @returns {import("esbuild").Plugin} */
function leaveOutShared({ owns }) {
  return {
    name: "leave-out-shared",
    setup: (build) =>
      build.onResolve({ filter: /^\..*\.ts$/ }, (args) =>
        args.importer && !owns(sourcePath(args)) ? { path: sourcePath(args), external: true } : undefined,
      ),
  };
}

/** The part's file exports a function, which takes the shared modules. @param {Part} part @returns {import("esbuild").BuildOptions} */
export function partOptions(part) {
  return {
    plugins: [leaveOutShared(part)],
    banner: {
      js: '"use strict";const importMetaUrl=require("node:url").pathToFileURL(__filename),load=require;module.exports=shared=>{const module={},require=id=>shared[id]??load(id);',
    },
    footer: { js: "return module.exports};" },
  };
}

/** For the main bundle: puts a loader in the place of the part's entry. @param {Part} part @returns {Promise<import("esbuild").Plugin>} */
export async function loaderPlugin(part) {
  const { build } = await import("esbuild");
  const { outputFiles, metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: [part.entry],
    plugins: [leaveOutShared(part)],
    platform: "node",
    format: "esm",
    bundle: true,
    write: false,
    metafile: true,
  });
  /** By name, so that the main bundle still drops what nobody uses. @type {Map<string, Set<string>>} */
  const shared = new Map();
  for (const [, list = "", path = ""] of outputFiles[0]?.text.matchAll(/^import \{([^}]*)\} from "(src\/.*)";/gm) ?? [])
    shared.set(path, new Set([...(shared.get(path) ?? []), ...(list.replace(/ as \S+/g, "").match(/\w+/g) ?? [])]));
  const modules = [...shared].map(([path, names], index) => ({
    line: `import { ${[...names].map((name) => `${name} as ${name}$${index}`)} } from "./${path}";`,
    field: `"${path}": { ${[...names].map((name) => `${name}: ${name}$${index}`)} }`,
  }));
  const exported = Object.values(metafile.outputs).flatMap(({ exports }) => exports);
  const contents = [
    'import { requireFromPackage } from "./src/package.ts";',
    ...modules.map(({ line }) => line),
    `export const { ${exported} } = requireFromPackage("./${part.outfile}")({ ${modules.map(({ field }) => field)} });`,
  ].join("\n");
  return {
    name: "load-part",
    setup: (main) =>
      main.onLoad({ filter: /\.ts$/ }, ({ path }) =>
        relative(ROOT, path) === part.entry ? { contents, resolveDir: ROOT } : undefined,
      ),
  };
}
