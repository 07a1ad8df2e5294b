import { type Config, loadConfig } from "../config/config.ts";
import { isJournal } from "../service/log/log.ts";
import { Report, type Severity } from "../text/report.ts";
import { printable } from "../text/words.ts";

export const EXIT = { fine: 0, failed: 1, badInput: 2 } as const;

export function print(...lines: readonly string[]): void {
  process.stdout.write(`${lines.join("\n")}\n`);
}

export function complain(severity: Severity, line: string): void {
  const priority = isJournal(2) ? `<${severity === "error" ? 3 : 4}>` : "";
  process.stderr.write(`${priority}${printable(line)}\n`);
}

export function printReport(report: Report): void {
  for (const diagnostic of report.diagnostics) complain(diagnostic.severity, report.format(diagnostic));
}

/** Prints the config's errors and warnings. Gives nothing if there are errors. */
export function loadConfigAloud(path: string): Config | undefined {
  const report = new Report(path);
  const config = loadConfig(report);
  printReport(report);
  return config;
}
