import { type Moment, moment, placeInPeriod } from "../calendar/moment.ts";
import { describeCard } from "../inputs/wiegand/cards.ts";
import { fold } from "../text/words.ts";
import { DAY, duration, MILLISECOND } from "../values/quantities.ts";
import { parseValue } from "../values/value-type.ts";
import type { AuditRecord } from "./audit-log.ts";

/** Choosing and wording the audit log's records, for the command and the web panel. */

export interface AuditQuery {
  readonly door?: string | undefined;
  readonly user?: string | undefined;
  readonly result?: string | undefined;
  readonly since?: string | undefined;
  readonly until?: string | undefined;
}

const COLUMNS = [
  ...["time", "synced", "door", "reader", "user", "result", "reason"],
  ...["type", "bits", "card", "facility", "number", "seconds", "repeats"],
] as (keyof AuditRecord)[];

/** A date, or a duration before now. */
function readTime(written: string | undefined): Moment | undefined {
  if (written === undefined) return undefined;
  if (!/^[\d.]+[a-z]+$/i.test(written)) return parseValue(moment, written);
  const ms = Date.now() - parseValue(duration(0, 36_500 * DAY), written) / MILLISECOND;
  return { ms, endMs: ms, hasZone: true };
}

export function filterOf({ door, user, result, since, until }: AuditQuery): (record: AuditRecord) => boolean {
  const period = { from: readTime(since), until: readTime(until) };
  return (record) =>
    (door === undefined || record.door === fold(door) || record.door.endsWith(`.${fold(door)}`)) &&
    (user === undefined || fold(record.user ?? "") === fold(user)) &&
    (result === undefined || record.result === result) &&
    placeInPeriod(Date.parse(record.time), period, undefined) === "within";
}

/** A spreadsheet would run a cell that starts like a formula, so such a cell gets a leading apostrophe. */
function csvCell(value: AuditRecord[keyof AuditRecord]): string {
  const text = String(value ?? "").replace(/^(?=\s*[=+\-@]|[\t\r])/, "'");
  return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export const CSV_HEAD: string = COLUMNS.join();

export function csvLine(record: AuditRecord): string {
  return COLUMNS.map((column) => csvCell(record[column])).join();
}

/** With the card, if it is unknown, and the count of like decisions that it stands for. */
export function fullReason({ reason, bits, card, facility, number, repeats }: AuditRecord): string {
  const shown =
    bits === undefined || card === undefined ? "" : ` (${describeCard({ bits, hex: card, facility, number })})`;
  return `${reason}${shown}${repeats ? ` [and ${repeats} more]` : ""}`;
}
