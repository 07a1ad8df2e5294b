import { existsSync } from "node:fs";
import { setImmediate as nextTurn } from "node:timers/promises";
import { createScanner } from "jsonc-parser";
import { localMs } from "../calendar/local-time.ts";
import { readJsonTree } from "../config/formats/json-tree.ts";
import type { House } from "../engine/kind.ts";
import { accessOf } from "../rules/access/options.ts";
import { dependsOnTime } from "../rules/access/token.ts";
import { alarmOptions } from "../rules/alarm/options.ts";
import { doorOptions } from "../rules/door/options.ts";
import { BadInput } from "../text/errors.ts";
import { readText } from "../text/read-text.ts";
import type { Report } from "../text/report.ts";
import { readTokenEntry } from "./token-entry.ts";
import { TokenList } from "./token-list.ts";

export const MOST_TOKEN_MEBIBYTES = 16;
export const MOST_TOKENS = 50_000;
const LONGEST_ENTRY = 16 * 1024;
const ENTRIES_PER_TURN = 10;

/** Where one object of the array lies in the file. */
export interface Element {
  readonly start: number;
  readonly end: number;
  readonly line: number;
}

/** Splits the array without parsing it, so that a long file can be read a little at a time. */
export function* elementsOf(source: string): Generator<Element> {
  const scanner = createScanner(source, true);
  const next = (): string | undefined => {
    scanner.scan();
    return source[scanner.getTokenOffset()];
  };
  const line = (): number => scanner.getTokenStartLine() + 1;
  const refuse = (mark: string | undefined, problem: string, fix: string): BadInput =>
    mark === undefined
      ? new BadInput("the file ends before its list does", "It may have been cut short. An empty list is [].", line())
      : new BadInput(problem, fix, line());

  let mark = next();
  if (mark !== "[") throw refuse(mark, "the file is no list of tokens", "Put the entries between [ and ].");
  for (mark = next(); mark !== "]"; mark = mark === "," ? next() : mark) {
    if (mark !== "{")
      throw refuse(mark, "an entry must be an object", 'Write {"token": "…", "type": "card", "user": "…"}.');
    const [start, firstLine] = [scanner.getTokenOffset(), line()];
    let depth = 1;
    while (depth > 0) {
      mark = next();
      depth += Number(mark === "{") - Number(mark === "}");
      if (mark === undefined || scanner.getPosition() - start > LONGEST_ENTRY) {
        throw new BadInput(
          `this entry does not end, or not within ${LONGEST_ENTRY} characters`,
          "Look for a missing } or quote.",
          firstLine,
        );
      }
    }
    yield { start, end: scanner.getPosition(), line: firstLine };
    mark = next();
    if (mark !== "," && mark !== "]") throw refuse(mark, "a comma is missing between two entries", "Add it.");
  }
  if (next() !== undefined) throw new BadInput("there is more after the list's ]", "Move it into the list.", line());
}

/** Pauses after each entry. `house` is undefined where the file is read without its config. */
export function* readTokens(source: string, house: House | undefined, report: Report): Generator<void, TokenList> {
  const list = new TokenList(house && accessOf(house)?.short_cards);
  const doors = house && [...house.allOf(doorOptions), ...house.allOf(alarmOptions)].map(({ id }) => id);
  let count = 0;
  for (const { start, end, line } of elementsOf(source)) {
    if (++count > MOST_TOKENS)
      throw new BadInput(`there are more tokens than the limit of ${MOST_TOKENS}`, "Remove some.", line);
    const tree = readJsonTree(source.slice(start, end), report, { firstLine: line, isSecret: true });
    const entry = tree && readTokenEntry(tree, start, doors, report);
    if (entry) list.add(entry, report);
    yield;
  }
  // Loads the zone tables now, and not while someone waits at the door.
  if (list.entries.some(({ token }) => dependsOnTime(token))) localMs(0, house?.place.timezone);
  return list;
}

/** Gives nothing if the report has errors. */
export function parseTokens(source: string, house: House | undefined, report: Report): TokenList | undefined {
  return report.conclude(() => {
    const reading = readTokens(source, house, report);
    for (;;) {
      const step = reading.next();
      if (step.done) return step.value;
    }
  });
}

/** The same a few entries at a time, so that rules run in between. */
export async function parseTokensGently(
  source: string,
  house: House | undefined,
  report: Report,
): Promise<TokenList | undefined> {
  const reading = readTokens(source, house, report);
  for (let entries = 1; ; entries++) {
    const step = report.survive(() => reading.next());
    if (!step || step.done) return report.errors === 0 ? step?.value : undefined;
    if (entries % ENTRIES_PER_TURN === 0) await nextTurn();
  }
}

/** Reads the file that `report` is about. A missing one is an empty list, with a warning. */
export function loadTokens(house: House | undefined, report: Report): TokenList | undefined {
  if (!existsSync(report.file)) {
    report.warning(undefined, "there is no such file, so everyone is denied", "Make it with homewire token add.");
    return new TokenList();
  }
  const source = report.conclude(() => readText(report.file, MOST_TOKEN_MEBIBYTES));
  return source === undefined ? undefined : parseTokens(source, house, report);
}
