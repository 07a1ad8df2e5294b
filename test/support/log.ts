import { formatLine } from "../../src/service/log/format.ts";
import { createLog } from "../../src/service/log/log.ts";

/** A real log, whose lines are collected as the journal would get them. */
export function collectingLog(settings = {}, style = "journal") {
  const lines = [];
  const log = createLog({ level: "info", ...settings }, (record) => {
    lines.push(formatLine(record, settings.format ?? "text", style).replace(/\n$/, ""));
  });
  return { log, lines };
}
