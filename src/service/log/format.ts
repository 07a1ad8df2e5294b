import type { LogSettings } from "../../config/settings.ts";
import { printable } from "../../text/words.ts";

export type Level = LogSettings["level"];

/** One of pino's lines, parsed. Its fields have been redacted. */
export interface LogRecord {
  readonly level: Level;
  readonly time: number;
  readonly msg: string;
  readonly [field: string]: unknown;
}

export type Style = "journal" | "colour" | "plain";

const SYSLOG_PRIORITIES: Readonly<Record<Level, number>> = { debug: 7, info: 6, notice: 5, warning: 4, error: 3 };
const ANSI_COLOURS: Readonly<Record<Level, number>> = { debug: 2, info: 32, notice: 36, warning: 33, error: 31 };

/** Filling the message in this late means that a redacted field is gone from it too. */
function messageOf(record: LogRecord): string {
  return record.msg.replace(/\{(\w+)\}/g, (mark, key: string) =>
    Object.hasOwn(record, key) ? String(record[key]) : mark,
  );
}

function localTime(epochMs: number): string {
  const shifted = new Date(epochMs - new Date(epochMs).getTimezoneOffset() * 60_000);
  return shifted.toISOString().slice(0, -1).replace("T", " ");
}

export function formatLine(record: LogRecord, format: LogSettings["format"], style: Style): string {
  const { level, time } = record;
  const msg = messageOf(record);
  const body =
    format === "json" ? JSON.stringify({ ...record, time: new Date(time).toISOString(), msg }) : printable(msg);
  if (style === "journal") return `<${SYSLOG_PRIORITIES[level]}>${body}\n`;
  if (format === "json") return `${body}\n`;
  if (style === "plain") return `${localTime(time)} ${level.padEnd(7)} ${body}\n`;
  return `\x1b[2m${localTime(time).slice(11)}\x1b[0m \x1b[${ANSI_COLOURS[level]}m${level.padEnd(7)}\x1b[0m ${body}\n`;
}
