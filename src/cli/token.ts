import { dirname, resolve } from "node:path";
import { hashCode, newRecipe, newTokenId } from "../access/code-hash.ts";
import { editTokenFile, withEntry, withoutEntries } from "../access/token-edit.ts";
import type { Secret, TokenEntry } from "../access/token-entry.ts";
import { loadTokens, parseTokens } from "../access/token-file.ts";
import type { TokenList } from "../access/token-list.ts";
import { ask } from "../control/client.ts";
import type { House } from "../engine/kind.ts";
import { LONGEST_CODE } from "../inputs/code-entry.ts";
import { cardFormatsOf } from "../inputs/wiegand/card-format.ts";
import { type CardFormat, STANDARD_FORMATS } from "../inputs/wiegand/cards.ts";
import { BadInput } from "../text/errors.ts";
import { Report } from "../text/report.ts";
import { count, fold, printable, quote } from "../text/words.ts";
import { askSecret } from "./secret-input.ts";
import { EXIT, loadConfigOrComplain, print, printReport, printTable } from "./terminal.ts";

interface Where {
  readonly config: string;
  readonly file?: string;
  readonly socket: string;
}

interface Which extends Where {
  readonly card?: string;
  /** True where it is to be asked for. */
  readonly code?: string | true;
}

export interface AddOptions extends Which {
  readonly plain?: boolean;
  readonly doors?: string;
  readonly hours?: string;
  readonly from?: string;
  readonly until?: string;
  readonly uses?: string;
  readonly duress?: boolean;
  readonly disarm?: boolean;
}

interface Target {
  readonly path: string;
  readonly house: House | undefined;
  /** Whose owner a new file gets. */
  readonly likePath: string;
}

function targetOf({ config: configPath, file }: Where): Target {
  if (file) return { path: file, house: undefined, likePath: dirname(file) };
  const config = loadConfigOrComplain(configPath);
  if (!config) throw new BadInput("the token file cannot be found without a sound config", "Give --config or --file.");
  if (!config.tokensPath)
    throw new BadInput(`${configPath} names no token file`, "Add tokens = tokens.json under [access].");
  return { path: config.tokensPath, house: config.house, likePath: configPath };
}

async function secretOf({ card, code }: Which): Promise<Secret | undefined> {
  if (card !== undefined) {
    const [, facility, number] = /^(\d{1,16})[:/](\d{1,16})$/.exec(card) ?? [];
    if (number) return { type: "card", facility: Number(facility), number: Number(number) };
    const hex = card.replaceAll(":", "").toUpperCase();
    if (/^([\dA-F]{2})+$/.test(hex)) return { type: "card", hex };
    throw new BadInput(`${quote(card)} is no card`, "Give its hex digits or FACILITY:NUMBER, as the log shows them.");
  }
  const typed = code === true ? await askSecret("Code: ") : code;
  if (typed === undefined) return undefined;
  if (/^\d+$/.test(typed) && typed.length <= LONGEST_CODE) return { type: "code", code: typed };
  throw new BadInput("that is no code", `Give up to ${LONGEST_CODE} digits.`);
}

/** Writes the edit only if the file is sound both before and after it. */
async function edit(
  where: Where,
  change: (source: string, list: TokenList, formats: readonly CardFormat[]) => { text: string; summary: string },
): Promise<number> {
  const { path, house, likePath } = targetOf(where);
  let summary = "";
  const isDone = await editTokenFile(path, likePath, (source) => {
    const [before, after] = [new Report(path), new Report(path)];
    const list = parseTokens(source, house, before);
    const changed = list && change(source, list, house ? cardFormatsOf(house) : STANDARD_FORMATS);
    const isSound = changed && parseTokens(changed.text, house, after);
    printReport(list ? after : before);
    summary = changed?.summary ?? "";
    return isSound ? changed.text : undefined;
  });
  if (!isDone) throw new BadInput(`${path} was not changed`);
  const isTakenUp = await ask<boolean>(where.socket, { command: "reload_tokens", path: resolve(path) }).catch(
    () => false,
  );
  print(
    printable(
      `${summary} ${isTakenUp ? "The service has taken it up." : "A running service takes it up at a reload."}`,
    ),
  );
  return EXIT.fine;
}

function secretFields(secret: Secret, list: TokenList, isPlain: boolean): object {
  if ("hex" in secret) return { token: secret.hex };
  if (!("code" in secret)) return secret;
  // One salt for the whole file means one hash for each typed code, however many tokens there are.
  return isPlain ? { token: secret.code } : { hash: hashCode(secret.code, [...list.recipes][0] ?? newRecipe()) };
}

export async function addToken(user: string, options: AddOptions): Promise<number> {
  const { doors, hours, from, until, uses, duress, disarm, plain = false } = options;
  const secret = await secretOf(options);
  if (!secret || user.trim() === "")
    throw new BadInput("a token needs a user, and a card or a code", "Give --card or --code.");
  return edit(options, (source, list, formats) => {
    const [twin] = list.entriesLike(secret, formats);
    if (twin)
      throw new BadInput(`that ${secret.type} is already on line ${twin.line}`, "Remove it first, or choose another.");
    const counted = uses === undefined ? {} : { uses: /^\d+$/.test(uses) ? Number(uses) : uses, id: newTokenId() };
    const limits = {
      doors: doors?.split(",").map((door) => door.trim()),
      hours,
      from,
      until,
      ...counted,
      duress,
      disarm: disarm ? undefined : disarm,
    };
    const text = withEntry(source, { user, type: secret.type, ...secretFields(secret, list, plain), ...limits });
    return { text, summary: `Added a ${secret.type} for ${user}.` };
  });
}

export async function removeTokens(
  user: string | undefined,
  options: Which & { readonly type?: string },
): Promise<number> {
  const secret = await secretOf(options);
  if (!secret && user === undefined)
    throw new BadInput("nothing says which tokens to remove", "Give a user, --card or --code.");
  return edit(options, (source, list, formats) => {
    const doomed = (secret ? list.entriesLike(secret, formats) : list.entries)
      .filter(({ token }) => user === undefined || fold(token.user ?? "") === fold(user))
      .filter((entry) => options.type === undefined || entry.secret.type === options.type);
    if (doomed.length === 0) throw new BadInput("no token matches", "homewire token list shows them.");
    const text = withoutEntries(source, new Set(doomed.map(({ start }) => start)));
    return { text, summary: `Removed ${count(doomed.length, "token")}.` };
  });
}

function describeSecret({ secret }: TokenEntry): string {
  if ("hex" in secret) return secret.hex;
  if ("number" in secret) return `${secret.facility}:${secret.number}`;
  return "hash" in secret ? "(hashed)" : "(hidden)";
}

export function listTokens(options: Where & { readonly json?: boolean }): number {
  const { path, house } = targetOf(options);
  const report = new Report(path);
  const entries = loadTokens(house, report)?.entries;
  printReport(report);
  if (!entries) return EXIT.badInput;
  const rows = entries.map((entry) => ({
    user: entry.token.user,
    type: entry.secret.type,
    token: describeSecret(entry),
    limits: entry.limits,
  }));
  if (options.json) {
    print(JSON.stringify(rows.map(({ limits, ...row }) => ({ ...row, ...limits }))));
  } else {
    const wordLimits = (limits: TokenEntry["limits"]): string =>
      Object.entries(limits)
        .map((pair) => pair.join(" "))
        .join("; ");
    printTable([
      ["USER", "TYPE", "TOKEN", "LIMITS"],
      ...rows.map((row) => [row.user ?? "", row.type, row.token, wordLimits(row.limits)]),
    ]);
  }
  return EXIT.fine;
}
