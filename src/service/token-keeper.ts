import { access } from "node:fs/promises";
import { loadTokens, MOST_TOKEN_MEBIBYTES, parseTokensGently } from "../access/token-file.ts";
import { TokenList } from "../access/token-list.ts";
import type { Config } from "../config/config.ts";
import type { House } from "../engine/kind.ts";
import type { Answerer, Oracle } from "../engine/oracle.ts";
import { type Attempt, type Token, tokenOracle } from "../rules/access/token.ts";
import { codeOf } from "../text/errors.ts";
import { readTextInBackground } from "../text/read-text.ts";
import { Report } from "../text/report.ts";
import { count } from "../text/words.ts";
import { type Log, logReport } from "./log/log.ts";

type Source = Pick<Config, "tokensPath" | "house">;

export interface ReadTokens {
  readonly report: Report;
  /** Puts them in force, unless they have errors. */
  adopt(): void;
}

/** Reads a few entries at a time, so that rules run in between. */
async function readGently(report: Report, house: House): Promise<TokenList | undefined> {
  if (
    await access(report.file).then(
      () => false,
      (error: unknown) => codeOf(error) === "ENOENT",
    )
  ) {
    report.warning(
      undefined,
      "there is no such file, so the tokens from before stay in force",
      "To revoke all, write [].",
    );
    return undefined;
  }
  const source = await readTextInBackground(report.file, MOST_TOKEN_MEBIBYTES).catch((error: unknown) =>
    report.blame(error),
  );
  return source === undefined ? undefined : parseTokensGently(source, house, report);
}

/** Holds the running service's tokens. No fault in their file stops the service, whose exit button must work. */
export class TokenKeeper implements Answerer<Attempt, readonly Token[]> {
  readonly oracle: Oracle<Attempt, readonly Token[]> = tokenOracle;
  /** Those in force. */
  list: TokenList = new TokenList();
  /** What the latest reading of their file found. */
  report: Report | undefined;
  private readonly log: Log;

  constructor({ tokensPath, house }: Source, log: Log) {
    this.log = log;
    if (tokensPath === undefined) return;
    const report = new Report(tokensPath);
    const list = loadTokens(house, report);
    this.report = report;
    logReport(log, report);
    if (list) this.use(list, tokensPath);
    else log.error(`${tokensPath} is refused. Every card and code is denied until it is mended and reloaded`);
  }

  answer({ shown }: Attempt, reply: (tokens: readonly Token[]) => void): void {
    this.list.findWithoutBlocking(shown, reply);
  }

  /** The list in force serves meanwhile. */
  async read({ tokensPath, house }: Source): Promise<ReadTokens> {
    const report = new Report(tokensPath ?? "");
    const list = tokensPath === undefined ? new TokenList() : await readGently(report, house);
    const adopt = (): void => {
      this.report = report;
      if (list) this.use(list, tokensPath);
    };
    return { report, adopt };
  }

  use(list: TokenList, path?: string): void {
    this.list = list;
    // Loads the hashing code now, and not while someone waits at the door.
    list.findWithoutBlocking({ type: "code", code: "" }, () => undefined);
    if (path) this.log.notice(`loaded ${count(list.entries.length, "token")} from ${path}`);
  }
}
