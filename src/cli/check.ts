import { loadTokens } from "../access/token-file.ts";
import { loadConfig } from "../config/config.ts";
import { Report } from "../text/report.ts";
import { count, printable } from "../text/words.ts";
import { EXIT, print, printReport } from "./terminal.ts";

function conclude(report: Report, contents: string): boolean {
  printReport(report);
  const warnings = report.diagnostics.filter(({ severity }) => severity === "warning").length;
  const verdict = report.errors === 0 ? `ok, ${contents}` : count(report.errors, "error");
  print(printable(`${report.file}: ${verdict}${warnings > 0 ? `, ${count(warnings, "warning")}` : ""}`));
  return report.errors === 0;
}

export function check(path: string): number {
  const report = new Report(path);
  const config = loadConfig(report);
  if (!conclude(report, count(config?.house.things.length ?? 0, "thing"))) return EXIT.badInput;
  if (!config?.tokensPath) return EXIT.fine;
  const tokenReport = new Report(config.tokensPath);
  const tokens = loadTokens(config.house, tokenReport);
  return conclude(tokenReport, count(tokens?.entries.length ?? 0, "token")) ? EXIT.fine : EXIT.badInput;
}
