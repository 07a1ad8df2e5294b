import { setImmediate as nextTurn } from "node:timers/promises";
import { loadTokens, MOST_TOKEN_MEBIBYTES, readTokens } from "../access/token-file.ts";
import { TokenList } from "../access/token-list.ts";
import type { House } from "../engine/kind.ts";
import type { Answerer, Oracle } from "../engine/oracle.ts";
import { type Attempt, type Token, tokenOracle } from "../rules/access/token.ts";
import { readTextInBackground } from "../text/read-text.ts";
import { Report } from "../text/report.ts";
import { count } from "../text/words.ts";
import { type Log, logReport } from "./log/log.ts";

const ENTRIES_PER_TURN = 10;

/** Holds the running service's tokens. No fault in their file stops the service, whose exit button must work. */
export class TokenKeeper implements Answerer<Attempt, readonly Token[]> {
  readonly oracle: Oracle<Attempt, readonly Token[]> = tokenOracle;
  private readonly path: string | undefined;
  private readonly house: House;
  private readonly log: Log;
  private list = new TokenList();
  private reloading: Promise<void> = Promise.resolve();

  constructor(path: string | undefined, house: House, log: Log) {
    this.path = path;
    this.house = house;
    this.log = log;
    if (path === undefined) return;
    const report = new Report(path);
    this.adopt(loadTokens(house, report), report, "Every card and code is denied until it is mended and reloaded");
  }

  answer({ shown }: Attempt, reply: (tokens: readonly Token[]) => void): void {
    this.list.findWithoutBlocking(shown, reply);
  }

  /** Reads a few entries at a time, so that rules run in between. The old list serves until the new one is whole. */
  reload(): Promise<void> {
    this.reloading = this.reloading.then(async () => {
      if (this.path === undefined) return;
      const report = new Report(this.path);
      this.adopt(await this.readGently(report), report, "The tokens from before stay in force");
    });
    return this.reloading;
  }

  private async readGently(report: Report): Promise<TokenList | undefined> {
    const source = await readTextInBackground(report.file, MOST_TOKEN_MEBIBYTES).catch((error: unknown) =>
      report.blame(error),
    );
    if (source === undefined) return undefined;
    const reading = readTokens(source, this.house, report);
    for (let entries = 1; ; entries++) {
      const step = report.survive(() => reading.next());
      if (!step || step.done) return report.errors === 0 ? step?.value : undefined;
      if (entries % ENTRIES_PER_TURN === 0) await nextTurn();
    }
  }

  private adopt(list: TokenList | undefined, report: Report, otherwise: string): void {
    logReport(this.log, report);
    this.list = list ?? this.list;
    // Loads the hashing code now, and not while someone waits at the door.
    list?.findWithoutBlocking({ type: "code", code: "" }, () => undefined);
    if (list) this.log.notice(`loaded ${count(list.entries.length, "token")} from ${report.file}`);
    else this.log.error(`${report.file} is refused. ${otherwise}`);
  }
}
