import { access } from "node:fs/promises";
import { setImmediate as nextTurn } from "node:timers/promises";
import { loadTokens, MOST_TOKEN_MEBIBYTES, readTokens } from "../access/token-file.ts";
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

const ENTRIES_PER_TURN = 10;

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
  if (source === undefined) return undefined;
  const reading = readTokens(source, house, report);
  for (let entries = 1; ; entries++) {
    const step = report.survive(() => reading.next());
    if (!step || step.done) return report.errors === 0 ? step?.value : undefined;
    if (entries % ENTRIES_PER_TURN === 0) await nextTurn();
  }
}

/** Holds the running service's tokens. No fault in their file stops the service, whose exit button must work. */
export class TokenKeeper implements Answerer<Attempt, readonly Token[]> {
  readonly oracle: Oracle<Attempt, readonly Token[]> = tokenOracle;
  private readonly log: Log;
  private list = new TokenList();

  constructor({ tokensPath, house }: Source, log: Log) {
    this.log = log;
    if (tokensPath === undefined) return;
    const report = new Report(tokensPath);
    const list = loadTokens(house, report);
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
    return { report, adopt: () => list && this.use(list, tokensPath) };
  }

  private use(list: TokenList, path: string | undefined): void {
    this.list = list;
    // Loads the hashing code now, and not while someone waits at the door.
    list.findWithoutBlocking({ type: "code", code: "" }, () => undefined);
    if (path) this.log.notice(`loaded ${count(list.entries.length, "token")} from ${path}`);
  }
}
