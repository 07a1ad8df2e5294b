import { existsSync } from "node:fs";
import { type AuditRecord, readAudit } from "../access/audit-log.ts";
import { type AuditQuery, CSV_HEAD, csvLine, filterOf, fullReason } from "../access/audit-query.ts";
import { localMs } from "../calendar/local-time.ts";
import { ownStateFolder } from "../service/state-file.ts";
import { BadInput } from "../text/errors.ts";
import { count } from "../text/words.ts";
import { wholeNumber } from "../values/quantities.ts";
import { parseValue } from "../values/value-type.ts";
import { INSTALLED_STATE } from "./installed.ts";
import { complain, EXIT, print, printTable } from "./terminal.ts";

interface AuditOptions extends AuditQuery {
  readonly stateDir?: string;
  readonly last?: string;
  readonly csv?: boolean;
  readonly json?: boolean;
}

function tableRow(record: AuditRecord): string[] {
  const { time, synced, door, user = "", result } = record;
  const local = new Date(localMs(Date.parse(time), undefined)).toISOString().slice(0, 19).replace("T", " ");
  return [`${local}${synced ? "" : "?"}`, door, user, result, fullReason(record)];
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
    print([CSV_HEAD, ...chosen.map(csvLine)].join("\n"));
  } else {
    printTable([["TIME", "DOOR", "USER", "RESULT", "REASON"], ...chosen.map(tableRow)]);
  }
  return EXIT.fine;
}
