import { realpath } from "node:fs/promises";
import { type Config, MOST_CONFIG_MEBIBYTES, parseConfig } from "../config/config.ts";
import type { ReloadReport } from "../control/control.ts";
import type { Differences } from "../engine/differences.ts";
import type { Runner } from "../engine/runner.ts";
import type { Chips, Port } from "../hardware/port.ts";
import { BadInput, messageOf } from "../text/errors.ts";
import { readTextInBackground } from "../text/read-text.ts";
import { Report } from "../text/report.ts";
import { type Log, logReport } from "./log/log.ts";
import type { TokenKeeper } from "./token-keeper.ts";

export interface ReloadParts {
  readonly path: string;
  readonly running: Config;
  readonly runner: Runner;
  readonly port: Port;
  readonly tokens: TokenKeeper;
  /** Puts a config that has passed every check in force. */
  readonly apply: (config: Config) => Differences;
}

function linesOf(report: Report, severity: "error" | "warning"): string[] {
  return report.diagnostics.filter((found) => found.severity === severity).map((found) => report.format(found));
}

/** A line that is held cannot move to another chip under the same name. */
function redefinesChips(before: Chips, after: Chips): boolean {
  const isRedefined = (old: Chips["named"][number]): boolean =>
    after.named.some((chip) => chip.name === old.name && JSON.stringify(chip) !== JSON.stringify(old));
  return before.header !== after.header || before.named.some(isRedefined);
}

function verifyLines({ running, runner, port }: ReloadParts, config: Config): void {
  if (running.house.things.length > 0 && redefinesChips(running.chips, config.chips)) {
    throw new Error("a chip is defined differently, which needs a restart");
  }
  port.useChips(config.chips);
  try {
    runner.verify(config.house);
  } catch (error) {
    port.useChips(running.chips);
    throw error;
  }
}

function summarise(differences: Differences): string {
  const parts = Object.entries(differences).flatMap(([what, ids]) =>
    ids.length === 0 ? [] : `${what} ${ids.length > 10 ? `${ids.length} things` : ids.join(", ")}`,
  );
  return `reloaded: ${parts.join("; ") || "no thing has changed"}`;
}

/**
 * Reads the config and its tokens again, and applies both or neither. The one exception: with a refused config, the
 * running one still takes up its token file, since revoking a card must not wait for another mistake to be mended.
 */
export async function reloadConfig(parts: ReloadParts): Promise<ReloadReport> {
  const { path, running, tokens, apply } = parts;
  const report = new Report(path);
  const source = await readTextInBackground(path, MOST_CONFIG_MEBIBYTES).catch((error: unknown) => report.blame(error));
  const config = source === undefined ? undefined : parseConfig(source, report);
  const refusal = (problems: readonly string[]): string =>
    [...problems, "The reload is refused, and everything runs on as before"].join("\n");
  if (!config) {
    (await tokens.read(running)).adopt();
    throw new BadInput(refusal(linesOf(report, "error")));
  }
  await parts.port.loadFor?.(config.chips);
  const read = await tokens.read(config);
  if (read.report.errors > 0) throw new BadInput(refusal(linesOf(read.report, "error")));
  try {
    verifyLines(parts, config);
  } catch (error) {
    if (config.tokensPath === running.tokensPath) read.adopt();
    throw new Error(refusal([messageOf(error)]));
  }
  read.adopt();
  return {
    summary: summarise(apply(config)),
    warnings: [...linesOf(report, "warning"), ...linesOf(read.report, "warning")],
  };
}

/** After an edit of the token file at `path`. Edits of the config that are under way stay out of it. */
export async function reloadTokens(path: string, running: Config, tokens: TokenKeeper, log: Log): Promise<boolean> {
  const [edited, ours] = await Promise.all(
    [path, running.tokensPath ?? ""].map((link) => realpath(link).catch(() => undefined)),
  );
  if (ours === undefined || edited !== ours) return false;
  const { report, adopt } = await tokens.read(running);
  logReport(log, report);
  adopt();
  return report.errors === 0;
}
