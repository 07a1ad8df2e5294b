import { setImmediate as nextTurn } from "node:timers/promises";
import { type AuditRecord, auditRecord, readAuditBackwards } from "../access/audit-log.ts";
import { type AuditQuery, CSV_HEAD, csvLine, filterOf, fullReason } from "../access/audit-query.ts";
import { type Decision, RESULTS } from "../engine/decision.ts";
import type { Decided, Happening } from "../engine/happening.ts";
import { within } from "../hardware/time.ts";
import { fold } from "../text/words.ts";
import type { AuditPage } from "./api-types.ts";
import type { WebParts } from "./attachment.ts";

const KEPT_IN_MEMORY = 1000;
const FLUSH_PATIENCE_MS = 1000;

/** `search` is any part of a record's door, user or reason. */
export type AuditSearch = AuditQuery & { readonly search?: string | undefined };

/** The audit log as the panel reads and adds to it. A run that stores nothing has its latest decisions in memory. */
export class AuditView {
  private readonly parts: WebParts;
  private readonly inMemory: AuditRecord[] = [];
  /** One reading at a time, since each holds a whole file. */
  private readings: Promise<unknown> = Promise.resolve();

  constructor(parts: WebParts) {
    this.parts = parts;
  }

  observe(happening: Happening): void {
    const { audit, clock } = this.parts;
    if (audit || happening.type !== "decision") return;
    if (this.inMemory.unshift(auditRecord(happening.decision, clock.wall(), 0)) > KEPT_IN_MEMORY) this.inMemory.pop();
  }

  /** For what the panel does that no rule records. */
  add(decision: Decision): void {
    const { clock, record, control } = this.parts;
    const happening: Decided = { type: "decision", thing: decision.place, at: clock.now(), decision };
    record(happening, 0);
    control.observe(happening);
  }

  async page(query: AuditSearch, last: number): Promise<AuditPage> {
    const found = await this.find(query, last + 1, (record) => ({ ...record, text: fullReason(record) }));
    return { records: found.slice(0, last), hasMore: found.length > last, results: RESULTS };
  }

  /** Oldest first, as the command prints it. */
  async csv(query: AuditSearch): Promise<string> {
    const lines = await this.find(query, Number.POSITIVE_INFINITY, csvLine);
    await nextTurn();
    return `${[CSV_HEAD, ...lines.reverse()].join("\n")}\n`;
  }

  private find<Row>(
    { search = "", ...query }: AuditSearch,
    most: number,
    show: (record: AuditRecord) => Row,
  ): Promise<Row[]> {
    const { audit } = this.parts;
    const isWanted = filterOf(query);
    const mentions = (record: AuditRecord): boolean =>
      fold(`${record.door} ${record.user ?? ""} ${fullReason(record)}`).includes(fold(search.trim()));
    const reading = this.readings.then(async () => {
      // The decision that made the page ask may still be on its way to the disk.
      if (audit) await within(FLUSH_PATIENCE_MS, audit.flush());
      const rows: Row[] = [];
      for await (const record of audit ? readAuditBackwards(audit.folder) : [...this.inMemory]) {
        if (isWanted(record) && mentions(record) && rows.push(show(record)) === most) break;
      }
      return rows;
    });
    this.readings = reading.catch(() => undefined);
    return reading;
  }
}
