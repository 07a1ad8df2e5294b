import { appendToAudit, auditRecord } from "../access/audit-log.ts";
import type { WallTime } from "../engine/clock.ts";
import type { Decision } from "../engine/decision.ts";
import { messageOf } from "../text/errors.ts";
import type { Log } from "./log/log.ts";
import { Sink } from "./log/sink.ts";

const RETRY_MS = 30_000;

/** Writes decisions to the audit log in the background. While the disk fails, they wait in memory, up to a bound. */
export class Audit {
  readonly folder: string;
  private readonly log: Log;
  private readonly sink: Sink;
  isFailing = false;

  constructor(folder: string, log: Log) {
    this.folder = folder;
    this.log = log;
    this.sink = new Sink(
      (lines, done) => this.write(lines, done),
      (dropped) => log.error(`${dropped} decisions are missing from the audit log, as the disk was not taking them`),
    );
  }

  /** `repeats` is the number of like decisions that this one stands for, besides itself. */
  record(decision: Decision, wall: WallTime, repeats: number): void {
    this.sink.push(`${JSON.stringify(auditRecord(decision, wall, repeats))}\n`);
  }

  flush(): Promise<void> {
    return this.sink.flush();
  }

  private write(lines: string, done: () => void): void {
    appendToAudit(this.folder, lines).then(
      () => {
        if (this.isFailing) this.log.notice("the audit log is being written again");
        this.isFailing = false;
        done();
      },
      (error: unknown) => {
        const outlook = "Doors work on, and decisions wait in memory. Free some space, or make it writable";
        if (!this.isFailing)
          this.log.warning(`cannot write the audit log in ${this.folder} (${messageOf(error)}). ${outlook}`);
        this.isFailing = true;
        setTimeout(() => this.write(lines, done), RETRY_MS).unref();
      },
    );
  }
}
