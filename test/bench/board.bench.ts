import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { expect, it } from "vitest";
import { runOnBoard } from "../system/boot.ts";

/** onoff needs a compiler, so it is kept out of the project's own packages. */
function installPeers() {
  const folder = join(homedir(), ".cache/homewire-peers", process.version);
  if (existsSync(join(folder, "node_modules/epoll/build"))) return folder;
  mkdirSync(folder, { recursive: true });
  const manifest = { dependencies: { onoff: "6.0.3" }, allowScripts: { epoll: true } };
  writeFileSync(join(folder, "package.json"), JSON.stringify(manifest));
  execFileSync("npm", ["install", "--prefix", folder], { cwd: folder, stdio: ["ignore", "ignore", "inherit"] });
  return folder;
}

it("measures the installed service beside its peers, in one boot", async () => {
  const { ok, output } = await runOnBoard("test/bench/guest/index.ts", {
    packages: ["python3-libgpiod"],
    folders: { peers: installPeers() },
  });
  console.log(output);
  expect(ok).toBe(true);
});
