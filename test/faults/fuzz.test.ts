// Every parser of ours, fed good input with random damage. What a parser accepts must also run.
import { readdirSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import fc from "fast-check";
import { expect, it } from "vitest";
import { parseTokens } from "../../src/access/token-file.ts";
import { parseConfig } from "../../src/config/config.ts";
import { ask } from "../../src/control/client.ts";
import { parseScenario } from "../../src/simulate/scenario.ts";
import { simulate } from "../../src/simulate/simulation.ts";
import { Report } from "../../src/text/report.ts";
import { converse } from "../support/command.ts";
import { diyacSettings } from "../support/diyac.ts";
import { playDoor, STRIKE } from "../support/door.ts";
import { configOf, tokensOf } from "../support/house.ts";
import { HOUSE_TOKENS, WHOLE_HOUSE } from "../support/live.ts";
import { read, snippets } from "../support/manual.ts";
import { HOMEWIRE, ROOT, scratchFolder } from "../support/project.ts";
import { SEED, sized } from "./campaign.ts";

const RUNS = { seed: SEED, numRuns: sized(1000, 30_000) };
const examples = (pattern) => readdirSync(join(ROOT, "config")).filter((name) => pattern.test(name));
const AWKWARD = [
  ..."[]{}()\"'\\:=,.#;%*-+/<>!\n\r\t\0\x1b\u2028\ufeff\ud800ü𝟙",
  ...["0", "-1", "1e999", "0x10", "NaN", "9".repeat(30), "0ms", "999999h", "null", "true", "[]", "{}", '""'],
  ...["__proto__", "constructor", "toString", "hasOwnProperty", "not", "and", "%(a)s", "{a}", "x".repeat(300)],
];
const inPieces = (source) => source.match(/\w+|\s+|[^\w\s]/g);

/** One of the samples, with up to four of its words dropped, or replaced or joined by awkward ones or the samples' own. */
function damaged(samples) {
  const word = fc.oneof(fc.constantFrom(...AWKWARD), fc.constantFrom(...new Set(samples.flatMap(inPieces))));
  const edit = fc.tuple(fc.noBias(fc.nat()), fc.constantFrom(0, 1, 1, 1, 3), fc.array(word, { maxLength: 2 }));
  return fc
    .tuple(fc.constantFrom(...samples), fc.array(edit, { minLength: 1, maxLength: 4 }))
    .map(([sample, edits]) => {
      const pieces = inPieces(sample);
      for (const [at, cut, paste] of edits) pieces.splice(at % (pieces.length || 1), cut, ...paste);
      return pieces.join("");
    });
}

/** Whatever the parser does not accept, it must say why, in printable lines that betray no bug. */
function parsed(parse) {
  const report = new Report("f");
  const result = parse(report);
  const lines = report.diagnostics.map((diagnostic) => report.format(diagnostic));
  expect(result === undefined).toBe(lines.some((line) => line.includes(": error: ")));
  for (const line of lines) {
    expect(line).toMatch(/^f(:\d+)?: (error|warning|note): \P{Cc}{5,2000}$/u);
    expect(line).not.toMatch(/undefined|\[object |native code|is not a function|Cannot read/);
  }
  return result;
}

function runs(house, scenario) {
  const lines = parsed((report) => parseScenario(scenario, house, report));
  const isBrief = lines?.every(({ at }) => at === "before" || at < 3_600_000_000);
  if (isBrief) parsed((report) => report.conclude(() => simulate(house, lines, [tokensOf(HOUSE_TOKENS).answerer])));
  return lines;
}

/** `accepts` says whether the input was taken. A campaign that is always or never refused proves little. */
function fuzz(inputs, accepts) {
  const outcomes = new Set();
  fc.assert(
    fc.property(inputs, (input) => void outcomes.add(Boolean(accepts(input)))),
    RUNS,
  );
  expect(outcomes.size).toBe(2);
}

function runsConfig(source) {
  const config = parsed((report) => parseConfig(source, report));
  return config && runs(config.house, "2s restart\n4s wait");
}

const withoutComments = (source) => source.replace(/^#.*\n|\s+#.*/gm, "");

it("configs, in every format", () => {
  const sources = examples(/(?<!tokens)\.(ini|json|conf)$/).map((name) => withoutComments(read(`config/${name}`)));
  fuzz(damaged([...sources, diyacSettings()]), runsConfig);
});

it("conditions", () => {
  const config = (
    condition,
  ) => `[service]\nlatitude = 52\nlongitude = 13\n[contact.a]\npin = 5\n[sensor.t]\nsource = w1:28-1
    [relay.r]\npin = 23\n[follow.f]\noutput = r\nsource = ${condition}`;
  const samples = [
    "contact.a open and (sensor.t < 18.5 or not night)",
    "22:00-sunrise+30m or t >= -3",
    "not a closed and day",
  ];
  fuzz(damaged(samples).map(config), runsConfig);
});

it("scenarios and recordings", () => {
  const pairs = [
    ...examples(/\.ini$/).map((name) => [`config/${name}`, `config/${name.replace("ini", "scenario")}`]),
    ["test/formats/recording-1.ini", "test/formats/recording-1.scenario"],
  ];
  const cases = pairs.map(([config, scenario]) => {
    const { house } = configOf(read(config));
    return damaged([read(scenario)]).map((source) =>
      Object.assign(() => runs(house, source), { toString: () => `${scenario}\n${source}` }),
    );
  });
  fuzz(fc.oneof(...cases), (run) => run());
});

it("token files", () => {
  const { house } = configOf(WHOLE_HOUSE);
  const manual = snippets("tokens").map(([, source]) => source);
  fuzz(damaged([read("config/front-door.tokens.json"), ...manual]), (source) =>
    parsed((report) => parseTokens(source, house, report)),
  );
});

it("pulses on a reader's wires, which open nothing and leave it able to read a card", () => {
  const pulse = fc.tuple(
    fc.constantFrom(23, 24),
    fc.constantFrom(0, 1, 50, 900, 30_000),
    fc.constantFrom(1, 950, 2000, 24_900, 300_000),
  );
  fc.assert(
    fc.property(fc.array(pulse, { maxLength: 200, size: "max" }), (pulses) => {
      const lines = pulses.map(
        ([pin, width, gap]) => `+${gap / 1000}ms pin ${pin} low\n+${width / 1000}ms pin ${pin} high`,
      );
      const run = playDoor(`${lines.join("\n")}\n10m card a A1EEB099`);
      expect(run.pin(STRIKE)).toEqual(["0 0%", "600091 100%", "605091 0%"]);
    }),
    { ...RUNS, numRuns: RUNS.numRuns / 5 },
  );
});

it("messages on the control socket, each of which gets one clear answer", async () => {
  const folder = scratchFolder({ "c.ini": WHOLE_HOUSE, "front-door.tokens.json": "[]" });
  const path = join(folder, "socket");
  const service = converse(HOMEWIRE, ["run", "c.ini", "--simulated", "--socket", path], folder);
  await service.sees(" runs ");
  const samples = [
    { command: "status" },
    { command: "do", id: "light.hall", words: ["set", "40%", "2s"] },
    { command: "do", id: "door.front", words: ["unlock", "5s"] },
    { command: "do", id: "alarm.home", words: ["arm_away", "force"] },
    { command: "why", id: "cover.lounge" },
    { command: "record", lastMicros: 1000 },
    { command: "reload_tokens", path: "front-door.tokens.json" },
  ].map((request) => JSON.stringify({ version: 1, ...request }));
  const message = fc.oneof({ arbitrary: damaged(samples), weight: 9 }, { arbitrary: fc.uint8Array(), weight: 1 });
  await fc.assert(
    fc.asyncProperty(message, async (sent) => {
      const socket = connect(path).end(Buffer.concat([Buffer.from(sent), Buffer.from("\n")]));
      const reply = JSON.parse(await text(socket));
      if (!("result" in reply))
        expect(reply.error).not.toMatch(/^$|undefined|\[object |is not a function|Cannot read|Invalid/);
    }),
    RUNS,
  );
  expect((await ask(path, { command: "status" })).things.length).toBeGreaterThan(20);
});
