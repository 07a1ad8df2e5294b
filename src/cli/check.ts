import { loadConfig } from "../config/config.ts";
import { Report } from "../text/report.ts";
import { count, printable } from "../text/words.ts";
import { EXIT, print, printReport } from "./terminal.ts";

export function check(path: string): number {
  const report = new Report(path);
  const config = loadConfig(report);
  printReport(report);
  const warnings = report.diagnostics.length - report.errors;
  const verdict = config ? `ok, ${count(config.house.things.length, "thing")}` : count(report.errors, "error");
  print(printable(`${path}: ${verdict}${warnings > 0 ? `, ${count(warnings, "warning")}` : ""}`));
  return config ? EXIT.fine : EXIT.badInput;
}
