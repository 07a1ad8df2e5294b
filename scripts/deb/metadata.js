// What a package says about itself.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../build/paths.js";

/** @param {string} path in the tree */
export const textOf = (path) => readFileSync(join(ROOT, path), "utf8");

export const MANIFEST = JSON.parse(textOf("package.json"));
// For dpkg, it is a tilde that makes 1.0.0-rc.1 come before 1.0.0.
export const VERSION = MANIFEST.version.replaceAll("-", "~");
export const LEAST_NODE = MANIFEST.engines.node.replace(">=", "");
// The project has no address, and .invalid is reserved for saying so.
export const MAINTAINER = "The homewire contributors <homewire@homewire.invalid>";

export function changelog() {
  const date = new Date(Number(process.env.SOURCE_DATE_EPOCH) * 1000 || Date.now());
  return `homewire (${VERSION}) unstable; urgency=medium

  * Package of homewire ${MANIFEST.version}.

 -- ${MAINTAINER}  ${date.toUTCString().replace("GMT", "+0000")}
`;
}

export function copyright() {
  const addonApi = `The addon contains node-addon-api.\n\n${textOf("node_modules/node-addon-api/LICENSE.md")}`;
  const apache = "The Apache 2.0 licence of the web panel's icons is in /usr/share/common-licenses/Apache-2.0.\n";
  return [textOf("LICENSE"), addonApi, textOf("dist/LICENSES.txt"), apache].join("\n").replaceAll("\r", "");
}
