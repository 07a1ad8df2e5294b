import type { LogSettings } from "../../config/settings.ts";
import { printable } from "../../text/words.ts";

export type Level = Exclude<LogSettings["level"], "none">;

/** One of pino's lines, parsed. Its fields have been redacted. */
export interface LogRecord {
  readonly level: Level;
  readonly time: number;
  readonly msg: string;
  readonly [field: string]: unknown;
}

export type Style = "journal" | "colour" | "plain";

const LEVEL_LOOKS: Readonly<Record<Level, { priority: number; colour: string; diyac: string; diyacColour: string }>> = {
  debug: { priority: 7, colour: "2", diyac: "DBUG", diyacColour: "0" },
  info: { priority: 6, colour: "32", diyac: "INFO", diyacColour: "32" },
  notice: { priority: 5, colour: "36", diyac: "NOTE", diyacColour: "35" },
  warning: { priority: 4, colour: "33", diyac: "WARN", diyacColour: "33" },
  error: { priority: 3, colour: "31", diyac: "ERRR", diyacColour: "37;41" },
};

/** Filling the message in this late means that a redacted field is gone from it too. */
function messageOf(record: LogRecord): string {
  return record.msg.replace(/\{(\w+)\}/g, (mark, key: string) =>
    Object.hasOwn(record, key) ? String(record[key]) : mark,
  );
}

/** ISO form, without a zone. */
function localTime(epochMs: number): string {
  return new Date(epochMs - new Date(epochMs).getTimezoneOffset() * 60_000).toISOString().slice(0, -1);
}

function painted(text: string, colour: string, style: Style): string {
  return style === "colour" ? `\x1b[${colour}m${text}\x1b[0m` : text;
}

/** A message that names none of its fields is followed by them all. */
function diyacLine(record: LogRecord, message: string, style: Style): string {
  const { level, time, msg, ...data } = record;
  const { diyac, diyacColour } = LEVEL_LOOKS[level];
  const suffix = message === msg && Object.keys(data).length > 0 ? ` - ${JSON.stringify(data)}` : "";
  return painted(printable(`${localTime(time).slice(0, 19)} [${diyac}] ${message}${suffix}`), diyacColour, style);
}

export function formatLine(record: LogRecord, format: LogSettings["format"], style: Style): string {
  const { level, time } = record;
  const { priority, colour } = LEVEL_LOOKS[level];
  const msg = messageOf(record);
  const body =
    format === "json" ? JSON.stringify({ ...record, time: new Date(time).toISOString(), msg }) : printable(msg);
  if (style === "journal") return `<${priority}>${body}\n`;
  if (format === "json") return `${body}\n`;
  if (format === "diyac") return `${diyacLine(record, msg, style)}\n`;
  const stamp = localTime(time)
    .replace("T", " ")
    .slice(style === "colour" ? 11 : 0);
  return `${painted(stamp, "2", style)} ${painted(level.padEnd(7), colour, style)} ${body}\n`;
}
