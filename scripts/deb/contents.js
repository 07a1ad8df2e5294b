// The files that a package installs.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { addonPath, BUNDLE, COMMAND, PARTS, ROOT } from "../build/paths.js";
import { changelog, copyright, textOf } from "./metadata.js";

/** @typedef {Record<string, string | Buffer>} Files by their path below the root */

const PROGRAM = "usr/lib/homewire";
const DOCS = "usr/share/doc/homewire";

export const LINKS = {
  "usr/bin/homewire": `../lib/homewire/${COMMAND}`,
  // The manual links to the examples by this name.
  [`${DOCS}/config`]: "examples",
};

/** Turns a file that is written for scripts/install into the package's. @param {string} path */
function relocated(path) {
  const text = textOf(path)
    .replace(/^# .*(?<!\/)scripts\/reconfigure.*\n/gm, "")
    .replaceAll("/opt/homewire/current/scripts/reconfigure", "homewire reload")
    .replaceAll("/opt/homewire/current/dist", `/${PROGRAM}/dist`)
    .replaceAll("/opt/homewire/current/config", `/${DOCS}/examples`)
    .replace(/\/opt\/homewire\/current\/(docs|README\.md)/g, `/${DOCS}/$1`)
    .replaceAll("/usr/local/bin/homewire", "/usr/bin/homewire");
  if (text.includes("/opt/homewire")) throw new Error(`${path} names a path in /opt/homewire that the package lacks`);
  return text;
}

/** @param {string} folder @param {string} target @returns {Files} */
function copiesOf(folder, target) {
  const files = readdirSync(join(ROOT, folder), { withFileTypes: true }).flatMap((entry) => {
    const [from, to] = [`${folder}/${entry.name}`, `${target}/${entry.name}`];
    return Object.entries(entry.isDirectory() ? copiesOf(from, to) : { [to]: readFileSync(join(ROOT, from)) });
  });
  return Object.fromEntries(files);
}

const printedBy = (/** @type {string} */ command) => execFileSync(process.execPath, [join(ROOT, COMMAND), command]);
const gzipped = (/** @type {string | Buffer} */ input) => execFileSync("gzip", ["-9n"], { input });

/** @param {string} arch @returns {Files} */
export function contents(arch) {
  const program = ["package.json", COMMAND, BUNDLE, `${BUNDLE}.map`, addonPath(arch)];
  return {
    ...Object.fromEntries(program.map((path) => [`${PROGRAM}/${path}`, readFileSync(join(ROOT, path))])),
    ...copiesOf(PARTS, `${PROGRAM}/${PARTS}`),
    "etc/homewire/homewire.ini": relocated("systemd/starter.ini"),
    "lib/systemd/system/homewire.service": relocated("systemd/homewire.service"),
    "lib/udev/rules.d/60-homewire.rules": relocated("systemd/60-homewire.rules"),
    "usr/share/man/man1/homewire.1.gz": gzipped(printedBy("man")),
    "usr/share/bash-completion/completions/homewire": printedBy("completion"),
    [`${DOCS}/README.md`]: textOf("README.md"),
    [`${DOCS}/changelog.gz`]: gzipped(changelog()),
    [`${DOCS}/copyright`]: copyright(),
    ...copiesOf("docs", `${DOCS}/docs`),
    ...copiesOf("config", `${DOCS}/examples`),
  };
}
