import { setImmediate as nextTurn } from "node:timers/promises";
import type { House } from "../engine/kind.ts";
import { LONGEST_CODE } from "../inputs/code-entry.ts";
import { cardFormatsOf } from "../inputs/wiegand/card-format.ts";
import { type CardFormat, readCardName, STANDARD_FORMATS } from "../inputs/wiegand/cards.ts";
import { BadInput } from "../text/errors.ts";
import { Report } from "../text/report.ts";
import { count, quote } from "../text/words.ts";
import { hashCodeInBackground, newRecipe, newTokenId } from "./code-hash.ts";
import { withEntry, withFields, withoutEntries } from "./token-edit.ts";
import type { Secret, TokenEntry } from "./token-entry.ts";
import { type Element, elementsOf, parseTokensGently } from "./token-file.ts";
import type { TokenList } from "./token-list.ts";

/** The edits that the commands and the web panel make. They give way to the rules as they go. */

const ELEMENTS_PER_TURN = 50;

/** As a user writes them. Empty text lifts a limit, and what is left out stays as it is. */
export interface Limits {
  readonly doors?: string | undefined;
  readonly hours?: string | undefined;
  readonly from?: string | undefined;
  readonly until?: string | undefined;
  readonly uses?: string | undefined;
  readonly duress?: boolean | undefined;
  readonly disarm?: boolean | undefined;
}

interface SoundFile {
  readonly source: string;
  readonly elements: readonly Element[];
  readonly list: TokenList;
  readonly formats: readonly CardFormat[];
}

export type TokenChange = (file: SoundFile) => Promise<{ readonly text: string; readonly summary: string }>;
export type Selection = (list: TokenList, formats: readonly CardFormat[]) => Promise<readonly TokenEntry[]>;

export interface Changed {
  /** About the new text, or about the old one if that has errors. */
  readonly report: Report;
  /** Only if the file is sound both before and after. */
  readonly result: { readonly text: string; readonly summary: string; readonly list: TokenList } | undefined;
}

export function readCard(written: string): Secret {
  const name = readCardName(written);
  if (name && !("hex" in name && name.hex.length % 2 === 1)) return { type: "card", ...name };
  throw new BadInput(`${quote(written)} is no card`, "Give its hex digits or FACILITY:NUMBER, as the log shows them.");
}

export function readCode(typed: string): Extract<Secret, { code: string }> {
  if (/^\d+$/.test(typed) && typed.length <= LONGEST_CODE) return { type: "code", code: typed };
  throw new BadInput("that is no code", `Give up to ${LONGEST_CODE} digits.`);
}

/** The fields as the file has them. An undefined value stands for no such field. */
export function limitFields({ doors, hours, from, until, uses, duress, disarm }: Limits): Record<string, unknown> {
  const fields = {
    doors: doors ? doors.split(",").map((door) => door.trim()) : doors,
    hours,
    from,
    until,
    uses: uses && /^\d+$/.test(uses) ? Number(uses) : uses,
    duress: duress === false ? "" : duress,
    disarm: disarm === true ? "" : disarm,
  };
  const given = Object.entries(fields).filter(([, value]) => value !== undefined);
  return Object.fromEntries(given.map(([key, value]) => [key, value === "" ? undefined : value]));
}

async function secretFields(secret: Secret, list: TokenList, isPlain: boolean): Promise<object> {
  if ("hex" in secret) return { token: secret.hex };
  if (!("code" in secret)) return secret;
  if (isPlain) return { token: secret.code };
  // One salt for the whole file means one hash for each typed code, however many tokens there are.
  return { hash: await hashCodeInBackground(secret.code, [...list.recipes][0] ?? newRecipe()) };
}

export function adding(user: string, secret: Secret, limits: Limits, isPlain: boolean = false): TokenChange {
  return async ({ source, elements, list, formats }) => {
    const [twin] = await list.entriesLike(secret, formats);
    if (twin)
      throw new BadInput(`that ${secret.type} is already on line ${twin.line}`, "Remove it first, or choose another.");
    const entry = {
      user,
      type: secret.type,
      ...(await secretFields(secret, list, isPlain)),
      ...limitFields(limits),
      id: limits.uses ? newTokenId() : undefined,
    };
    return { text: withEntry(source, entry, elements), summary: `Added a ${secret.type} for ${user}.` };
  };
}

export function removing(select: Selection): TokenChange {
  return async ({ source, elements, list, formats }) => {
    const doomed = await select(list, formats);
    const text = withoutEntries(source, new Set(doomed.map(({ start }) => start)), elements);
    return { text, summary: `Removed ${count(doomed.length, "token")}.` };
  };
}

export function limiting(find: (list: TokenList) => TokenEntry, limits: Limits): TokenChange {
  return async ({ source, elements, list }) => {
    const { start, secret, token } = find(list);
    const end = elements.find((element) => element.start === start)?.end ?? start;
    return {
      text: `${source.slice(0, start)}${withFields(source.slice(start, end), limitFields(limits))}${source.slice(end)}`,
      summary: `Changed the limits of a ${secret.type}${token.user ? ` of ${token.user}` : ""}.`,
    };
  };
}

/** `source` is undefined where there is no file yet. */
export async function applyChange(
  change: TokenChange,
  { path, house }: { readonly path: string; readonly house: House | undefined },
  source: string = "[]\n",
): Promise<Changed> {
  const [before, after] = [new Report(path), new Report(path)];
  const old = await parseTokensGently(source, house, before);
  if (!old) return { report: before, result: undefined };
  const elements: Element[] = [];
  for (const element of elementsOf(source)) if (elements.push(element) % ELEMENTS_PER_TURN === 0) await nextTurn();
  const changed = await change({
    source,
    elements,
    list: old,
    formats: house ? cardFormatsOf(house) : STANDARD_FORMATS,
  });
  const list = await parseTokensGently(changed.text, house, after);
  return { report: after, result: list && { ...changed, list } };
}
