// The ways in which the project reaches a newcomer. These need the npm registry.
import { execFileSync } from "node:child_process";
import { appendFileSync, existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { ADDON, addonPath } from "../../scripts/build/paths.js";
import { converse, ENVIRONMENT } from "../support/command.ts";
import { copySources, ROOT, scratchFolder } from "../support/project.ts";
import { treeWithDebs } from "./debs.ts";

const SETUP_MS = 10 * 60_000;

function shell(cwd, command, environment = {}) {
  return execFileSync("sh", ["-ec", command], {
    cwd,
    env: { ...ENVIRONMENT, ...environment },
    encoding: "utf8",
    stdio: "pipe",
  });
}

function freshClone() {
  const folder = scratchFolder();
  copySources(folder);
  shell(folder, "git init -q; git add .; git -c user.name=test -c user.email=test@example.com commit -qm test");
  return folder;
}

async function expectLampToLight(run) {
  await run.sees("on simulated pins", SETUP_MS);
  run.type("");
  await run.sees("light.hall on 100%");
  run.type("quit");
  expect(await run.exited).toBe(0);
}

async function installAndTry(source, environment) {
  const folder = scratchFolder({ "package.json": "{}" });
  shell(folder, `npm install '${source}'`, environment);
  const [bin, installed] = [join(folder, "node_modules/.bin/homewire"), join(folder, "node_modules/homewire")];
  expect(shell(join(installed, "config"), `${bin} check hall.ini; ${bin} simulate hall.ini hall.scenario`)).toMatch(
    /met\n$/,
  );
  await expectLampToLight(converse(bin, ["run", "config/hall.ini", "--simulated"], installed));
  return installed;
}

it("npm start alone sets up a fresh clone and runs it", async () => {
  await expectLampToLight(converse("npm", ["start"], freshClone()));
});

it("installs from npm pack, with an addon that loads", async () => {
  const folder = scratchFolder();
  shell(ROOT, `npm pack --pack-destination '${folder}'`);
  const installed = await installAndTry(join(folder, readdirSync(folder)[0]));
  expect(shell(installed, `node -p 'Object.keys(require("./${ADDON}")).join()'`)).toContain("openLines");
});

it("packs the cross-built addons while they are current, and installs without compiling", async () => {
  const tree = treeWithDebs(scratchFolder(), ["arm64"]);
  const tools = scratchFolder();
  // The optional sd-notify calls the compiler too.
  const spy = `#!/bin/sh\ncase "$*" in *addon.cpp*) touch '${tools}/compiled' ;; esac\nexit 1\n`;
  writeFileSync(join(tools, "c++"), spy, { mode: 0o755 });
  const noCompiler = { CXX: join(tools, "c++") };
  const installed = await installAndTry(join(tree, shell(tree, "npm pack --silent").trim()), noCompiler);
  for (const addon of [ADDON, addonPath("arm64")]) shell(installed, `cmp ${addon} '${join(tree, addon)}'`);
  expect(existsSync(join(tools, "compiled"))).toBe(false);

  appendFileSync(join(tree, "native/gpio.cpp"), "\n");
  const listing = shell(tree, "npm pack --dry-run --json", noCompiler);
  expect(existsSync(join(tools, "compiled"))).toBe(true);
  expect(listing).toContain("dist/homewire.cjs");
  expect(listing).not.toMatch(/addon-arm64|\.deb"/);
});

it("installs from a git URL on a machine with no compiler, and works without the addon", async () => {
  const installed = await installAndTry(`git+file://${freshClone()}`, { CXX: "no-such-compiler" });
  expect(existsSync(join(installed, ADDON))).toBe(false);
});
