// The web panel's files for the browser. They are compressed here, so that the board never has to.
import { mkdirSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { gzipSync } from "node:zlib";
import { PARTS, ROOT } from "./paths.js";

const ENTRIES = ["panel.tsx", "panel.css", "index.html", "icon.svg", "panel.webmanifest"];

/** @returns {Promise<string[]>} its inputs */
export async function buildPanel() {
  const { build } = await import("esbuild");
  const folder = join(ROOT, PARTS, "web");
  const { metafile, outputFiles } = await build({
    absWorkingDir: ROOT,
    entryPoints: ENTRIES.map((name) => `src/web/browser/${name}`),
    outdir: folder,
    loader: { ".html": "copy", ".svg": "copy", ".webmanifest": "copy" },
    bundle: true,
    format: "esm",
    target: ["es2022", "safari16.4", "firefox115", "chrome111"],
    minify: true,
    lineLimit: 500,
    legalComments: "none",
    metafile: true,
    write: false,
    logLevel: "warning",
  });
  mkdirSync(folder, { recursive: true });
  for (const { path, contents } of outputFiles) {
    writeFileSync(path, contents);
    if (/\.(js|css)$/.test(path))
      writeFileSync(join(folder, `${basename(path)}.gzip`), gzipSync(contents, { level: 9 }));
  }
  return Object.keys(metafile.inputs);
}
