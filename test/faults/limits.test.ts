// Each limit of docs/safety.md, from just inside and just outside, under caps that a 512 MB board could keep.
import { spawnSync } from "node:child_process";
import { expect, it } from "vitest";
import { hashCode, newRecipe } from "../../src/access/code-hash.ts";
import { ENVIRONMENT } from "../support/command.ts";
import { HOMEWIRE, scratchFolder } from "../support/project.ts";

const MIB = 2 ** 20;
/** Processor time, so that a busy machine fails nothing. */
const CAPS = [`--data=${400 * MIB}`, "--cpu=60"];
/** V8 sizes its heap by the machine's memory. This is what it chooses on such a board. */
const HEAP = "--max-old-space-size=256";

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const padded = (text, bytes, comment) =>
  `${text}\n${`${comment}${"x".repeat(97)}\n`.repeat(bytes / 99)}`.slice(0, bytes);
const follow = (condition) => ({
  "c.ini": `[contact.a]\npin = 5\n[relay.r]\npin = 23\n[follow.f]\noutput = r\nsource = ${condition}`,
});
const tokens = (text) => ({
  "c.ini": "[access]\ntokens = t.json",
  "t.json": typeof text === "string" ? text : JSON.stringify(text),
});
const scenario = (text) => ({
  "c.ini": "[contact.a]\npin = 5\ndebounce = 0\n[wiegand.r]\nd0 = 23\nd1 = 24\n[relay.r]\npin = 17",
  s: text,
});
const card = (index) => ({ user: `u${index}`, facility: 1, number: index });

/** By name: a size that is taken, one that is refused, the files for a size, and what the refusal says. */
const LIMITS = {
  "a config's size": [MIB, MIB + 1, (bytes) => ({ "c.ini": padded("[log]", bytes, "# ") }), "1 MiB"],
  "a config's sections": [
    5000,
    5001,
    (count) => ({ "c.ini": times(count, (index) => `[alarm.a${index}]`).join("\n") }),
    "5000",
  ],
  "a condition's length": [
    4000,
    4001,
    (length) => follow(`a${" or a".repeat(790)} or`.padEnd(length - 1).concat("a")),
    "4000",
  ],
  "a condition's nesting": [32, 33, (depth) => follow(`${"(".repeat(depth)}a${")".repeat(depth)}`), "32"],
  "a token file's size": [16 * MIB, 16 * MIB + 1, (bytes) => tokens(padded("[]", bytes, "//")), "16 MiB"],
  "the number of tokens": [50_000, 50_001, (count) => tokens(times(count, card)), "50000"],
  "a token's size": [16_000, 16_385, (bytes) => tokens([{ ...card(1), note: "x".repeat(bytes) }]), "16"],
  "the number of salts": [
    4,
    5,
    (count) => tokens(times(count, (index) => ({ user: `u${index}`, hash: hashCode(`123${index}`, newRecipe()) }))),
    "4",
  ],
  "a scenario's size": [8 * MIB, 8 * MIB + 1, (bytes) => scenario(padded("1s wait", bytes, "# ")), "8 MiB"],
  "a scenario's days": [3650, 3651, (days) => scenario(`${days * 24}h wait`), "3650"],
  "a scenario's lines": [1_000_000, 1_000_001, (count) => scenario("0 wait\n".repeat(count)), "1000000"],
  "a scenario's edges": [14_000, 15_000, (count) => scenario("+1s card r A1EEB099\n".repeat(count)), "1000000"],
  "a history": [249_000, 250_001, (count) => scenario("+1s do r toggle\n".repeat(count)), "500000"],
};

function underCaps(files) {
  const words = files.s ? ["simulate", "c.ini", "s", "--json"] : ["check", "c.ini"];
  const { status, signal, stderr } = spawnSync("prlimit", [...CAPS, "node", HEAP, HOMEWIRE, ...words], {
    cwd: scratchFolder(files),
    env: ENVIRONMENT,
    encoding: "utf8",
    stdio: ["ignore", "ignore", "pipe"],
  });
  return { status: status ?? signal, said: stderr.slice(0, 1000) };
}

it.for(Object.entries(LIMITS))("%s", ([, [inside, outside, filesOf, limit]]) => {
  expect(underCaps(filesOf(inside))).toEqual({ status: 0, said: expect.any(String) });
  expect(underCaps(filesOf(outside))).toEqual({ status: 2, said: expect.stringMatching(`error: .*${limit}`) });
});

it.for([
  ["JSON that only opens", { "c.ini": `{"a":${"[".repeat(MIB - 10)}` }, "16"],
  ["a config of errors", { "c.ini": "x\n".repeat(MIB / 2) }, "c.ini:1"],
  ["a config on one line", { "c.ini": `[relay.a]\npin = ${"1 ".repeat(MIB / 2 - 20)}` }, "pin"],
  ["a token file that only opens", tokens("[".repeat(16 * MIB)), "t.json:1"],
  ["a token file of numbers", tokens(`[${"1,".repeat(8 * MIB - 2)}1]`), "t.json"],
  ["a scenario on one line", scenario("1s ".repeat(2 * MIB)), "s:1"],
])("refuses %s", ([, files, said]) => {
  expect(underCaps(files)).toEqual({ status: 2, said: expect.stringMatching(new RegExp(`(?=.*error: ).*${said}`)) });
});
