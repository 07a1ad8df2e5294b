import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { converse, homewire } from "../support/command.ts";
import { HOMEWIRE, scratchFolder } from "../support/project.ts";

const runSimulated = (config, ...options) => converse(HOMEWIRE, ["run", config, "--simulated", ...options]);

it("is worked by typing, and explains what it does not understand", async () => {
  const run = runSimulated("config/hall.ini");
  run.type("");
  await run.sees("light.hall on 100% (by lightswitch.hall on button.hall press)");
  run.type("do hall set 40%\nstatus\nclik\ndo hall set 40");
  await run.sees(/ {2}light\.hall on 40%\n[\s\S]*Did you mean click\?[\s\S]*Did you mean 40%\?/);
  run.type("quit");
  expect(await run.exited).toBe(0);
});

it("outlives its input and SIGHUP, and saves its state when it is told to stop", async () => {
  const state = scratchFolder();
  const first = runSimulated("config/living-room.ini", "--state-dir", state);
  first.child.stdin.end("do ceiling set 30%\n");
  await first.sees("light.ceiling on 30%");
  first.child.kill("SIGHUP");
  await first.sees("no thing has changed");
  first.child.kill("SIGTERM");
  expect(await first.exited).toBe(0);
  await runSimulated("config/living-room.ini", "--state-dir", state).sees("light.ceiling on 30% (at start)");
});

it("logs JSON to a file beside the config", async () => {
  const folder = scratchFolder({ "a.ini": "[log]\nformat = json\nfile = a.log\nlevel = warning\n[relay.a]\npin = 4" });
  const run = runSimulated(join(folder, "a.ini"));
  run.type("quit");
  await run.exited;
  const record = JSON.parse(readFileSync(join(folder, "a.log"), "utf8"));
  expect(record).toMatchObject({ level: "warning", msg: expect.stringContaining("a.ini:6: warning: relay.a") });
});

it("keeps working, and stops, while nobody reads its log", async () => {
  const relays = Array.from({ length: 300 }, (_, line) => `[relay.r${line}]\npin = ${line}\nstart = restore`);
  const folder = scratchFolder({ "a.ini": `[service]\nchip = large\n${relays.join("\n")}` });
  const run = runSimulated(join(folder, "a.ini"), "--state-dir", folder);
  await run.sees(" runs ");
  run.child.stdout.pause();
  for (let toggle = 0; toggle < 300 * 41; toggle++) run.type(`do r${toggle % 300} toggle`);
  run.type("quit");
  expect(await run.exited).toBe(0);
  expect(JSON.parse(readFileSync(join(folder, "state.json"), "utf8")).things["relay.r299"]).toEqual({ on: true });
});

it("never falls back to simulated pins", () => {
  const folder = scratchFolder({ "a.ini": "[service]\nchip = no-such-chip\n[relay.a]\npin = 17" });
  const { status, stdout, stderr } = homewire(["run", "a.ini", "--state-dir", "."], folder);
  expect(stdout + stderr).toMatch(/GPIO chip|gpiochip|GPIO addon|need Linux/);
  expect(status).toBe(1);
});
