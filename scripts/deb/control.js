// The files that tell dpkg about a package.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { join } from "node:path";
import { architecture, compilerFor } from "../build/architectures.js";
import { addonPath, ROOT } from "../build/paths.js";
import { LEAST_NODE, MAINTAINER, textOf, VERSION } from "./metadata.js";

/** @typedef {import("./contents.js").Files} Files */

/** dpkg-shlibdeps would need the other architecture's libraries installed as packages. @param {string} arch */
function libraries(arch) {
  const elf = execFileSync("readelf", ["--dynamic", "--version-info", join(ROOT, addonPath(arch))]).toString();
  const glibc = Math.max(...[...elf.matchAll(/GLIBC_2\.(\d+)/g)].map(([, minor]) => Number(minor)));
  const macros = execFileSync(compilerFor(arch).command, ["-xc++", "-E", "-dM", "-"], { input: "#include <cstddef>" });
  const release = /_GLIBCXX_RELEASE (\d+)/.exec(macros.toString())?.[1];
  if (!release) throw new Error("the compiler does not use libstdc++");
  const atomics = elf.includes("libatomic.so") ? ["libatomic1"] : [];
  return [...atomics, `libc6 (>= 2.${glibc})`, "libgcc-s1", `libstdc++6 (>= ${release})`];
}

/** @param {string} arch @param {Files} files */
function control(arch, files) {
  const kibibytes = Object.values(files).reduce((sum, file) => sum + Math.ceil(Buffer.byteLength(file) / 1024), 0);
  // Node is only recommended: bookworm's is too old, and dpkg knows nothing of one that was installed by hand.
  return `Package: homewire
Version: ${VERSION}
Architecture: ${architecture(arch).debian}
Maintainer: ${MAINTAINER}
Installed-Size: ${kibibytes}
Depends: ${[...libraries(arch), "passwd"].join(", ")}
Recommends: nodejs (>= ${LEAST_NODE})
Section: electronics
Priority: optional
Description: service that wires buttons and sensors to lights and relays
 homewire drives the GPIO pins of a Raspberry Pi or any other Linux board
 from one config file, which it can check and simulate without hardware.
 .
 It needs Node.js ${LEAST_NODE} or later, from a package or in /usr/local/bin.
`;
}

/** @param {string} arch @param {Files} files @returns {Files} */
export function controlFiles(arch, files) {
  const conffiles = Object.keys(files).filter((path) => path.startsWith("etc/"));
  const sums = Object.entries(files)
    .filter(([path]) => !conffiles.includes(path))
    .map(([path, content]) => `${createHash("md5").update(content).digest("hex")}  ${path}\n`);
  const scripts = ["preinst", "postinst", "prerm", "postrm"].map((name) => [
    `DEBIAN/${name}`,
    textOf(`scripts/deb/maintainer/${name}`).replaceAll("@LEAST_NODE@", LEAST_NODE),
  ]);
  return {
    "DEBIAN/control": control(arch, files),
    "DEBIAN/conffiles": conffiles.map((path) => `/${path}\n`).join(""),
    "DEBIAN/md5sums": sums.join(""),
    ...Object.fromEntries(scripts),
  };
}
