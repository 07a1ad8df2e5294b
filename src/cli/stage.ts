import { copyFileSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import type { Config } from "../config/config.ts";
import type { Document } from "../config/document.ts";
import { writeIni } from "../config/formats/ini.ts";
import { accessOf } from "../rules/access/options.ts";
import { INSTALLED_FOLDER, INSTALLED_LOGS } from "./installed.ts";
import { complain, EXIT, loadConfigOrComplain, print } from "./terminal.ts";

const DIYAC_PATHS: Readonly<Record<string, (path: string) => string>> = {
  "access tokens": () => "tokens.json",
  "log file": (path) => join(INSTALLED_LOGS, basename(path)),
};

/** DIYAC keeps its tokens and its log in a home folder, which the service can neither see nor write. */
function relocate({ document }: Config): Document {
  return document.map((section) => ({
    ...section,
    entries: section.entries.map((entry) => ({
      ...entry,
      value: DIYAC_PATHS[`${section.title} ${entry.key}`]?.(String(entry.value)) ?? entry.value,
    })),
  }));
}

/** For the scripts: writes the config as it is to be installed, and prints where its token file is and belongs. */
export function stage(path: string, target: string): number {
  const config = loadConfigOrComplain(path);
  if (!config) return EXIT.badInput;
  const isDiyac = config.format === "diyac";
  if (isDiyac) writeFileSync(target, `# Converted from DIYAC's settings.\n\n${writeIni(relocate(config))}`);
  else copyFileSync(path, target);
  const logFile = isDiyac ? undefined : config.log.file;
  if (logFile && !resolve(logFile).startsWith(`${INSTALLED_LOGS}/`))
    complain("warning", `the service may not be able to write ${logFile}. Put the [log] file in ${INSTALLED_LOGS}`);
  if (!config.tokensPath) return EXIT.fine;

  const installedTokens = resolve(INSTALLED_FOLDER, isDiyac ? "tokens.json" : (accessOf(config.house)?.tokens ?? ""));
  if (/^\/(home|root|tmp)\//.test(installedTokens)) {
    complain(
      "error",
      `the service cannot see ${installedTokens}. Put it beside the config, and name it without a folder`,
    );
    return EXIT.badInput;
  }
  print(config.tokensPath, installedTokens);
  return EXIT.fine;
}
