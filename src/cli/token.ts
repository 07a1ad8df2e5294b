import { dirname, resolve } from "node:path";
import {
  adding,
  applyChange,
  type Limits,
  readCard,
  readCode,
  removing,
  type TokenChange,
} from "../access/token-change.ts";
import type { Secret, TokenEntry } from "../access/token-entry.ts";
import { loadTokens, MOST_TOKEN_MEBIBYTES } from "../access/token-file.ts";
import { ask } from "../control/client.ts";
import type { House } from "../engine/kind.ts";
import { editFile } from "../text/edit-file.ts";
import { BadInput } from "../text/errors.ts";
import { Report } from "../text/report.ts";
import { fold, printable } from "../text/words.ts";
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

export interface AddOptions extends Which, Limits {
  readonly plain?: boolean;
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
  if (card !== undefined) return readCard(card);
  const typed = code === true ? await askSecret("Code: ") : code;
  return typed === undefined ? undefined : readCode(typed);
}

/** Writes the edit only if the file is sound both before and after it. */
async function edit(where: Where, change: TokenChange): Promise<number> {
  const target = targetOf(where);
  const { path } = target;
  let summary = "";
  const isDone = await editFile({ ...target, mostMebibytes: MOST_TOKEN_MEBIBYTES }, async (source) => {
    const { report, result } = await applyChange(change, target, source);
    printReport(report);
    summary = result?.summary ?? "";
    return result?.text;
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

export async function addToken(user: string, options: AddOptions): Promise<number> {
  const secret = await secretOf(options);
  if (!secret || user.trim() === "")
    throw new BadInput("a token needs a user, and a card or a code", "Give --card or --code.");
  // An empty shell variable must not make a token without its limit.
  const [empty] = Object.entries(options).find(([, value]) => value === "") ?? [];
  if (empty) throw new BadInput(`--${empty} is empty`, "Give a value, or leave the option out.");
  return edit(options, adding(user, secret, options, options.plain));
}

export async function removeTokens(
  user: string | undefined,
  options: Which & { readonly type?: string },
): Promise<number> {
  const secret = await secretOf(options);
  if (!secret && user === undefined)
    throw new BadInput("nothing says which tokens to remove", "Give a user, --card or --code.");
  return edit(
    options,
    removing(async (list, formats) => {
      const doomed = (secret ? await list.entriesLike(secret, formats) : list.entries)
        .filter(({ token }) => user === undefined || fold(token.user ?? "") === fold(user))
        .filter((entry) => options.type === undefined || entry.secret.type === options.type);
      if (doomed.length === 0) throw new BadInput("no token matches", "homewire token list shows them.");
      return doomed;
    }),
  );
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
