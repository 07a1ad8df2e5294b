// One minified CommonJS file takes far less memory and start-up time than the modules that it is made of.
import { createHash } from "node:crypto";
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildPanel } from "./panel.js";
import { loaderPlugin, partOptions } from "./part.js";
import { BUNDLE, COMMAND, PARTS, ROOT } from "./paths.js";

/** @type {import("esbuild").BuildOptions} */
export const BUNDLE_OPTIONS = {
  absWorkingDir: ROOT,
  bundle: true,
  platform: "node",
  target: "node20.19",
  format: "cjs",
  mainFields: ["module", "main"],
  define: { "import.meta.url": "importMetaUrl" },
  banner: {
    js: '#!/usr/bin/env node\n"use strict";const importMetaUrl=require("node:url").pathToFileURL(__filename);',
  },
  logLevel: "warning",
};

/** The launcher runs it as a script, which gives a function. @type {import("esbuild").BuildOptions} */
const AS_FUNCTION = {
  banner: {
    js: '(function(require,__filename){"use strict";const importMetaUrl=require("node:url").pathToFileURL(__filename);',
  },
  footer: { js: "})" },
  supported: { "dynamic-import": false },
};

/** The client alone, without its transports and what it carries for browsers. @type {import("esbuild").BuildOptions} */
const MQTT_OPTIONS = { banner: {}, alias: { "readable-stream": "node:stream", "worker-timers": "node:timers" } };

/** The panel's server. @type {import("./part.js").Part} */
const WEB = {
  entry: "src/web/panel.ts",
  outfile: `${PARTS}/web.cjs`,
  owns: (path) => /^src\/web\/(?!section)/.test(path),
};
/** With short lines and the map, a stack trace in the log can be traced back to the source. @type {import("esbuild").BuildOptions} */
const MAPPED = { sourcemap: "external", sourcesContent: false };

/** @param {string} entry @param {string} outfile @param {import("esbuild").BuildOptions} options @returns {Promise<string[]>} its inputs */
async function bundleForNode(entry, outfile, options) {
  const { build } = await import("esbuild");
  const { metafile } = await build({
    ...BUNDLE_OPTIONS,
    ...options,
    entryPoints: [entry],
    outfile,
    minify: true,
    lineLimit: 200,
    legalComments: "none",
    metafile: true,
  });
  // esbuild leaves regular expressions unescaped, and one such letter doubles the memory that V8 keeps the text in.
  const asEscape = (/** @type {string} */ letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`;
  writeFileSync(join(ROOT, outfile), readFileSync(join(ROOT, outfile), "utf8").replace(/[\u0080-\uffff]/g, asEscape));
  return Object.keys(metafile.inputs);
}

async function buildLauncher() {
  for (const name of readdirSync(join(ROOT, "dist"))) if (name.includes(".cache")) rmSync(join(ROOT, "dist", name));
  const hash = createHash("sha256")
    .update(readFileSync(join(ROOT, BUNDLE)))
    .digest("hex")
    .slice(0, 12);
  await bundleForNode("src/launcher.ts", COMMAND, {
    banner: { js: "#!/usr/bin/env node" },
    define: { BUNDLE_HASH: `"${hash}"` },
  });
  chmodSync(join(ROOT, COMMAND), 0o755);
}

export async function buildBundle() {
  rmSync(join(ROOT, PARTS), { recursive: true, force: true });
  const inputs = [
    ...(await bundleForNode("src/cli/main.ts", BUNDLE, {
      ...MAPPED,
      ...AS_FUNCTION,
      plugins: [await loaderPlugin(WEB)],
    })),
    ...(await bundleForNode(WEB.entry, WEB.outfile, { ...MAPPED, ...partOptions(WEB) })),
    ...(await bundleForNode("mqtt/lib/client", `${PARTS}/mqtt.cjs`, MQTT_OPTIONS)),
    ...(await buildPanel()),
  ];
  await buildLauncher();
  writeFileSync(join(ROOT, "dist/LICENSES.txt"), licencesOf(inputs));
}

/** @param {string[]} bundledFiles @returns {string} */
function licencesOf(bundledFiles) {
  const packages = new Set(bundledFiles.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
  const sections = [...packages].sort().flatMap((folder) =>
    readdirSync(join(ROOT, folder))
      .filter((name) => /^licen[cs]e/i.test(name))
      .map((name) => `== ${folder.split("node_modules/").at(-1)} ==\n\n${readFileSync(join(ROOT, folder, name))}`),
  );
  return ["The bundle contains these packages.\n", ...sections].join("\n");
}
