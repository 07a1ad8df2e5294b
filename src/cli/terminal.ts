import { type Config, loadConfig } from "../config/config.ts";
import { loadAddon } from "../hardware/linux/addon.ts";
import { isJournal } from "../service/log/log.ts";
import { Report, type Severity } from "../text/report.ts";
import { printable } from "../text/words.ts";

export const EXIT = { fine: 0, failed: 1, badInput: 2 } as const;

const PRIORITIES: Readonly<Record<Severity, number>> = { error: 3, warning: 4, note: 6 };

export function print(...lines: readonly string[]): void {
  process.stdout.write(`${lines.join("\n")}\n`);
}

export function printTable(rows: readonly (readonly string[])[]): void {
  const cells = rows.map((row) => row.map(printable));
  const widths = (cells[0] ?? []).map((_, column) =>
    cells.reduce((width, row) => Math.max(width, row[column]?.length ?? 0), 0),
  );
  print(
    cells
      .map((row) =>
        row
          .map((cell, column) => cell.padEnd(widths[column] ?? 0))
          .join("  ")
          .trimEnd(),
      )
      .join("\n"),
  );
}

export function complain(severity: Severity, line: string): void {
  const priority = isJournal(2) ? `<${PRIORITIES[severity]}>` : "";
  process.stderr.write(`${priority}${printable(line)}\n`);
}

export function printReport(report: Report): void {
  for (const diagnostic of report.diagnostics) complain(diagnostic.severity, report.format(diagnostic));
}

/** Prints the config's report only if it has errors, and then gives nothing. */
export function loadConfigOrComplain(path: string): Config | undefined {
  const report = new Report(path);
  const config = loadConfig(report);
  if (!config) printReport(report);
  return config;
}

/** Prints the config's errors and warnings. Gives nothing if there are errors. */
export function loadConfigAloud(path: string): Config | undefined {
  const report = new Report(path);
  const config = loadConfig(report);
  printReport(report);
  return config;
}

/** Node's own exit waits for every thread of its pool. */
export function exitDespiteStuckThreads(status: number): void {
  try {
    loadAddon().exitNow(status);
  } catch {
    process.kill(process.pid, "SIGKILL");
  }
}
