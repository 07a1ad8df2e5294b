// Lays a package out in a scratch folder and has dpkg-deb pack it. That needs neither root nor debhelper.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { architecture } from "../build/architectures.js";
import { ROOT } from "../build/paths.js";
import { contents, LINKS } from "./contents.js";
import { controlFiles } from "./control.js";
import { VERSION } from "./metadata.js";

/** @param {string} arch @returns {string} the package's path in the tree */
export function buildPackage(arch) {
  const output = `debs/homewire_${VERSION}_${architecture(arch).debian}.deb`;
  const files = contents(arch);
  mkdirSync(join(ROOT, "debs"), { recursive: true });
  const scratch = mkdtempSync(join(tmpdir(), "homewire-deb-"));
  const umask = process.umask(0o022);
  /** @param {string} path */
  const place = (path) => {
    const target = join(scratch, "root", path);
    mkdirSync(dirname(target), { recursive: true });
    return target;
  };
  try {
    for (const [path, content] of Object.entries({ ...files, ...controlFiles(arch, files) })) {
      writeFileSync(place(path), content, { mode: content.toString().startsWith("#!") ? 0o755 : 0o644 });
    }
    for (const [path, target] of Object.entries(LINKS)) symlinkSync(target, place(path));
    // Ubuntu would choose zstd, which an older dpkg of Debian cannot read.
    const options = ["--root-owner-group", "-Zxz", "--build", join(scratch, "root"), join(ROOT, output)];
    execFileSync("dpkg-deb", options, { stdio: ["ignore", "ignore", 2] });
    return output;
  } finally {
    process.umask(umask);
    rmSync(scratch, { recursive: true, force: true });
  }
}
