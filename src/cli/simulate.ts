import { loadTokens } from "../access/token-file.ts";
import { TokenList } from "../access/token-list.ts";
import type { Config } from "../config/config.ts";
import { formatTime, historyLines, outcomeJson } from "../simulate/history.ts";
import { loadScenario } from "../simulate/scenario.ts";
import { simulate as runScenario } from "../simulate/simulation.ts";
import { Report } from "../text/report.ts";
import { count, printable } from "../text/words.ts";
import { EXIT, loadConfigAloud, print, printReport } from "./terminal.ts";

function loadTokensAloud({ tokensPath, house }: Config): TokenList | undefined {
  if (!tokensPath) return new TokenList();
  const report = new Report(tokensPath);
  const tokens = loadTokens(house, report);
  printReport(report);
  return tokens;
}

export function simulate(configPath: string, scenarioPath: string, { json }: { readonly json?: boolean }): number {
  const config = loadConfigAloud(configPath);
  const tokens = config && loadTokensAloud(config);
  if (!config || !tokens) return EXIT.badInput;
  const { house } = config;
  const report = new Report(scenarioPath);
  const scenario = loadScenario(house, report);
  const outcome = scenario && report.conclude(() => runScenario(house, scenario, [tokens.answerer]));
  printReport(report);
  if (!outcome) return EXIT.badInput;

  const { history, expectations, failures } = outcome;
  if (json) {
    print(JSON.stringify(outcomeJson(outcome)));
  } else {
    const failed = failures.map(({ line, at, message }) =>
      printable(`${scenarioPath}:${line}: failed at ${formatTime(at)}: ${message}`),
    );
    const verdict = `${expectations - failures.length} of ${count(expectations, "expectation")} met`;
    print([...historyLines(history), ...failed, verdict].join("\n"));
  }
  return failures.length === 0 ? EXIT.fine : EXIT.failed;
}
