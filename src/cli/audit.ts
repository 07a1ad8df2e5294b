import { existsSync } from "node:fs";
import { type AuditRecord, readAudit } from "../access/audit-log.ts";
import { localMs } from "../calendar/local-time.ts";
import { type Moment, moment, placeInPeriod } from "../calendar/moment.ts";
import { describeCard } from "../inputs/wiegand/cards.ts";
import { ownStateFolder } from "../service/state-file.ts";
import { BadInput } from "../text/errors.ts";
import { count, fold } from "../text/words.ts";
import { DAY, duration, MILLISECOND, wholeNumber } from "../values/quantities.ts";
import { parseValue } from "../values/value-type.ts";
import { INSTALLED_STATE } from "./installed.ts";
import { complain, EXIT, print, printTable } from "./terminal.ts";

interface AuditOptions {
  readonly stateDir?: string;
  readonly door?: string;
  readonly user?: string;
  readonly result?: string;
  readonly since?: string;
  readonly until?: string;
  readonly last?: string;
  readonly csv?: boolean;
  readonly json?: boolean;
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

function filterOf({ door, user, result, since, until }: AuditOptions): (record: AuditRecord) => boolean {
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

function tableRow({
  time,
  synced,
  door,
  user = "",
  result,
  reason,
  bits,
  card,
  facility,
  number,
  repeats,
}: AuditRecord): string[] {
  const local = new Date(localMs(Date.parse(time), undefined)).toISOString().slice(0, 19).replace("T", " ");
  const shown =
    bits === undefined || card === undefined ? "" : ` (${describeCard({ bits, hex: card, facility, number })})`;
  return [
    `${local}${synced ? "" : "?"}`,
    door,
    user,
    result,
    `${reason}${shown}${repeats ? ` [and ${repeats} more]` : ""}`,
  ];
}

export function audit(options: AuditOptions): number {
  const folder = options.stateDir ?? (existsSync(INSTALLED_STATE) ? INSTALLED_STATE : ownStateFolder());
  if (!existsSync(folder)) throw new BadInput(`there is no folder ${folder}`, "Give the service's --state-dir.");
  const isWanted = filterOf(options);
  const last = options.last === undefined ? Number.POSITIVE_INFINITY : parseValue(wholeNumber(1, 1e9), options.last);
  const { records, unreadableLines } = readAudit(folder);
  if (unreadableLines > 0)
    complain("warning", `skipped ${count(unreadableLines, "line")} that a power cut or a later release left`);
  const chosen = records.filter(isWanted).slice(-last);

  if (options.json) {
    print(JSON.stringify(chosen));
  } else if (options.csv) {
    print(
      [COLUMNS.join(), ...chosen.map((record) => COLUMNS.map((column) => csvCell(record[column])).join())].join("\n"),
    );
  } else {
    printTable([["TIME", "DOOR", "USER", "RESULT", "REASON"], ...chosen.map(tableRow)]);
  }
  return EXIT.fine;
}
