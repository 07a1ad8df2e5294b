// The manual's shell lines and sample outputs. Its configs, scenarios and token files are in docs.test.ts.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { StateFile } from "../../src/service/state-file.ts";
import { ENVIRONMENT, homewire } from "../support/command.ts";
import { liveHouse, WHOLE_HOUSE } from "../support/live.ts";
import { PAGES, read, snippets } from "../support/manual.ts";
import { HOMEWIRE, ROOT, scratchFolder } from "../support/project.ts";
import { runPanel } from "../support/web.ts";

const MANUAL = PAGES.map(read).join("\n");
const SHELL = snippets("sh").map(([, text]) => text);
const snippetWith = (language, words) => snippets(language).find(([, text]) => text.includes(words))[1];
const bash = (script, cwd) => execFileSync("bash", ["-ec", script], { cwd, env: ENVIRONMENT, encoding: "utf8" });

/** What the manual has after `command`, in its shell lines and between backticks. */
function mentionsOf(command) {
  const pattern = new RegExp(`(?:^|\`|sudo |dist/)${command} ([^\`#)>|…\\n]+)`, "gm");
  const texts = [...SHELL, ...MANUAL.replace(/```[^`]*```/g, "").match(/`[^`]+`/g)];
  return [...new Set(texts.flatMap((text) => [...text.matchAll(pattern)].map(([, rest]) => rest.trim())))];
}

it("has no sort of snippet that no test knows", () => {
  expect([...new Set(MANUAL.match(/(?<=^```)\w+/gm))].sort().join(" ")).toBe(
    "acl ini json scenario sh text tokens ts yaml",
  );
});

it("has shell lines that parse, and whose scripts and examples exist", () => {
  for (const text of SHELL) execFileSync("bash", ["-n"], { input: text });
  const paths = SHELL.join("").match(/(?<=\s)(scripts|config)\/[\w.-]+/g);
  expect(paths.filter((path) => !existsSync(join(ROOT, path)))).toEqual([]);
  const scripts = mentionsOf("npm(?: run)?").map((words) => words.split(" ")[0]);
  const known = [...Object.keys(JSON.parse(read("package.json")).scripts), "pack"];
  expect(scripts.filter((name) => !known.includes(name))).toEqual([]);
});

it("names only commands and flags that homewire has", () => {
  const helps = new Map();
  const helpOf = (path) =>
    helps.get(path) ?? helps.set(path, homewire([...path.split(" ").filter(Boolean), "--help"]).stdout).get(path);
  const mentions = mentionsOf("homewire(?:\\.cjs)?");
  expect(mentions.length).toBeGreaterThan(30);
  for (const mention of mentions) {
    let path = "";
    for (const word of mention.split(" ")) {
      if (!helpOf(path).includes("\nCommands:")) break;
      expect(helpOf(path), mention).toMatch(new RegExp(`^  ${word}\\b`, "m"));
      path += ` ${word}`;
    }
    for (const flag of mention.match(/--[\w-]+/g) ?? []) expect(helpOf(path), mention).toContain(`${flag} `);
  }
});

it("calls the API as it says", async () => {
  const { url, folder } = await runPanel();
  const lines = snippetWith("sh", "api/do").replaceAll("localhost:8080/", url);
  const stand = `sudo() { shift; ${HOMEWIRE} "$@" --config c.ini 2>/dev/null; }; curl() { command curl -fsS --noproxy '*' "$@"; }`;
  const [calls, stream] = lines.split(/(?=^curl.* -N )/m);
  const metrics = `curl -H "Authorization: Bearer $TOKEN" ${url}metrics`;
  expect(snippetWith("yaml", "scrape_configs")).not.toContain("metrics_path");
  const output = bash(`${stand}\n${calls}${metrics}\n${stream.trim()} --max-time 3 2>/dev/null || true`, folder);
  expect(output).toMatch(/^{"version":1,[\s\S]*"level":40[\s\S]*homewire_info[\s\S]*event: state/);
});

it("shows what `why` says", () => {
  const house = liveHouse(WHOLE_HOUSE);
  house.play("do alarm.home arm_away", 200_000, "set contact.window open", 1000);
  expect(snippetWith("text", "homewire why").match(/(?<=because ).*/g)).toEqual(
    house.control.why("relay.siren").causes,
  );
});

it("shows a state file that loads", () => {
  const folder = scratchFolder({ "state.json": snippetWith("text", '"saved"') });
  const { memories, problem } = new StateFile(folder, { boot: "", now: () => 0 }).load();
  expect([memories.get("light.hall"), problem]).toEqual([{ level: 0.5 }, undefined]);
});
