import { parseTokens } from "../../src/access/token-file.ts";
import { parseConfig } from "../../src/config/config.ts";
import { describeStatus } from "../../src/engine/machine.ts";
import { parseScenario } from "../../src/simulate/scenario.ts";
import { simulate } from "../../src/simulate/simulation.ts";
import { Report } from "../../src/text/report.ts";

/** Property tests give the same cases on every run. */
export const SEEDED = { seed: 20261220, numRuns: 200 };

const linesOf = (report) => report.diagnostics.map((diagnostic) => report.format(diagnostic));

function orThrow(result, report) {
  if (!result) throw new Error(linesOf(report).join("\n"));
  return result;
}

export function configOf(source) {
  const report = new Report("c");
  return orThrow(parseConfig(source, report), report);
}

/** What `check` would print, for a file called c. */
export function diagnose(source) {
  const report = new Report("c");
  parseConfig(source, report);
  return linesOf(report);
}

export function diagnoseScenario(config, source) {
  const report = new Report("s");
  parseScenario(source, configOf(config).house, report);
  return linesOf(report);
}

export function tokensOf(source, house) {
  const report = new Report("t");
  return orThrow(parseTokens(typeof source === "string" ? source : JSON.stringify(source), house, report), report);
}

export function diagnoseTokens(source, house) {
  const report = new Report("t");
  parseTokens(source, house, report);
  return linesOf(report);
}

/** The checked model, in a form that can be compared. */
export function modelOf(config) {
  const { service, chips, log, house } = config;
  return { service, chips, log, things: Object.fromEntries(house.things.map(({ id, options }) => [id, options])) };
}

/** Simulates, runs on for an hour so that nothing late can hide, and gives whole histories as "MS WHAT". */
export function play(config, scenario, { house = configOf(config).house, tokens = [] } = {}) {
  const report = new Report("s");
  const lines = orThrow(parseScenario(`${scenario}\n+1h clock unsynced`, house, report), report);
  const outcome = simulate(house, lines, [tokensOf(tokens, house).answerer]);
  const select = (isWanted, describe) =>
    outcome.history.filter(isWanted).map((entry) => `${entry.at / 1000} ${describe(entry)}`);
  const ofThing = (type, id) => (entry) => entry.type === type && entry.thing === id;
  return {
    ...outcome,
    pin: (line) =>
      select(
        (entry) => entry.type === "pin" && entry.pin.line === line,
        ({ duty }) => `${Number((duty * 100).toFixed(2))}%`,
      ),
    states: (id) => select(ofThing("change", id), ({ status }) => describeStatus(status)),
    events: (id) => select(ofThing("event", id), ({ name }) => name),
    decisions: () =>
      select(
        (entry) => entry.type === "decision",
        ({ decision: { result, user, reason } }) => `${result}${user ? ` ${user}` : ""}: ${reason}`,
      ),
    notices: (id) => select(ofThing("notice", id), ({ level, message }) => `${level}: ${message}`),
  };
}

/** Scenario lines that hold a button down over each [from, to] in milliseconds. */
export function presses(id, ...spans) {
  return spans.map(([from, to]) => `${from}ms set ${id} pressed\n${to}ms set ${id} released`).join("\n");
}
