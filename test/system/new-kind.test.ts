// Follows the manual's "Adding a kind" in a copy of the tree.
import { execFileSync } from "node:child_process";
import { appendFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { COMMAND } from "../../scripts/build/paths.js";
import { startBroker, until } from "../support/broker.ts";
import { converse } from "../support/command.ts";
import { shownBy } from "../support/home-assistant.ts";
import { read, snippets } from "../support/manual.ts";
import { copyBuiltTree, scratchFolder } from "../support/project.ts";
import { clientOf } from "../support/web.ts";

it("takes one file and one line to add a kind that works everywhere", async () => {
  const tree = copyBuiltTree(scratchFolder());
  const run = (line) => execFileSync("sh", ["-ec", line], { cwd: tree, encoding: "utf8" });
  const [[page, source]] = snippets("ts");
  const [, line, file] = /`(export .* "\.\/(.*)";)`/.exec(read(page));
  writeFileSync(join(tree, "src", file), source);
  appendFileSync(join(tree, "src/kinds.ts"), `${line}\n`);
  run("npx tsc; node scripts/build.js");

  const broker = await startBroker();
  const home = await broker.listen();
  const config = `[service]\nname = a\n[mqtt]\nurl = ${broker.url}\n[web]\nlisten = 127.0.0.1:0\n[button.b]\npin = 25\n[counter.c]\nbutton = b`;
  writeFileSync(join(tree, "c.ini"), config);
  writeFileSync(join(tree, "s"), "1s set b pressed\n2s expect c 1\n3s do c reset\n3s expect c 0");
  expect(run(`${COMMAND} simulate c.ini s`)).toMatch("2 of 2 expectations met");
  expect(run(`${COMMAND} schema --markdown`)).toMatch("Counts the presses of a button.");

  const service = converse(join(tree, COMMAND), ["run", "c.ini", "--simulated"], tree);
  await service.sees(/#key=\S+\n/);
  service.type("click b");
  await until(() => shownBy(home)["sensor counter-c"]).toBe("1");
  const token = run(`${COMMAND} web add-bearer test --config c.ini 2>/dev/null`).trim();
  const panel = clientOf(/(http\S+)#key/.exec(service.output)[1], { authorization: `Bearer ${token}` });
  expect(JSON.stringify(await panel.get("api/house"))).toMatch("Starts again from 0.");
  expect(await panel.post("api/do", { id: "counter.c", command: "reset" })).toMatchObject({ value: 0 });
});
