import { spawnSync } from "node:child_process";
import { dirname } from "node:path";
import { loadTokens } from "../access/token-file.ts";
import type { Config } from "../config/config.ts";
import { loadAddon } from "../hardware/linux/addon.ts";
import {
  type Examination,
  examineIdleOutputs,
  examineLines,
  examinePermissions,
  examineSensors,
} from "../hardware/linux/examine.ts";
import { examineChips, examineDisplay } from "../hardware/linux/examine-parts.ts";
import { readIfPresent } from "../hardware/linux/sysfs.ts";
import { dependsOnTime } from "../rules/access/token.ts";
import { isSystemClockSynchronised } from "../service/system-clock.ts";
import { messageOf } from "../text/errors.ts";
import { Report } from "../text/report.ts";
import { printable } from "../text/words.ts";
import { EXIT, exitDespiteStuckThreads, loadConfigAloud, print } from "./terminal.ts";

const REPLACED_SERVICES = ["diyac", "raspi-gpio-lightswitch"];
const BOOT_CONFIGS = ["/boot/firmware/config.txt", "/boot/config.txt"];

async function examineBoard(config: Config): Promise<Examination[]> {
  try {
    const gpioGroup = /^gpio:[^:]*:(\d+)/m.exec(readIfPresent("/etc/group")?.toString() ?? "")?.[1];
    return [
      ...examineLines(config, loadAddon(), "/"),
      ...(await examineChips(config, loadAddon(), "/")),
      ...examineDisplay(config, "/"),
      ...examinePermissions("/", gpioGroup === undefined ? undefined : Number(gpioGroup)),
    ];
  } catch (error) {
    return [{ verdict: "problem", text: messageOf(error) }];
  }
}

function examineTokensAndClock({ house, tokensPath, service }: Config): Examination[] {
  const report = new Report(tokensPath ?? "");
  const tokens = tokensPath === undefined ? undefined : loadTokens(house, report);
  const faults = report.diagnostics.map(
    (found): Examination => ({
      verdict: found.severity === "error" ? "problem" : "warning",
      text: report.format(found),
    }),
  );
  if (service.clock === "trusted")
    return [...faults, { verdict: "ok", text: "the clock is trusted, as [service] says" }];
  if (isSystemClockSynchronised()) return [...faults, { verdict: "ok", text: "the clock is synchronised" }];
  const isNeeded =
    house.things.some((thing) => thing.kind.machine?.(thing, house).watchesClock) ||
    tokens?.entries.some(({ token }) => dependsOnTime(token));
  const text =
    "the clock is not synchronised, so nothing scheduled runs and tokens with hours are denied. See timedatectl";
  return [...faults, { verdict: isNeeded ? "problem" : "warning", text }];
}

function examineRivals(): Examination[] {
  const succeeds = (verb: string, name: string): boolean =>
    spawnSync("systemctl", ["--quiet", verb, `${name}.service`], { stdio: "ignore" }).status === 0;
  const rivals = REPLACED_SERVICES.filter((name) => succeeds("is-active", name) || succeeds("is-enabled", name));
  if (rivals.length === 0) return [{ verdict: "ok", text: "neither DIYAC nor raspi-gpio-lightswitch is running" }];
  return rivals.map((name) => ({
    verdict: "problem",
    text: `${name}.service is active or enabled, and drives pins behind the kernel's back. Run: sudo systemctl disable --now ${name}`,
  }));
}

function printBootLines(examinations: readonly Examination[]): void {
  const path = BOOT_CONFIGS.find((candidate) => readIfPresent(candidate)) ?? BOOT_CONFIGS[0] ?? "";
  const present = (readIfPresent(path)?.toString() ?? "").split("\n").map((line) => line.trim());
  const missing = [...new Set(examinations.flatMap(({ bootLines = [] }) => bootLines))].filter(
    (line) => !present.includes(line),
  );
  if (missing.length > 0)
    print("", `Add these lines to ${path}, and reboot. The gpio= ones hold outputs off during boot.`, ...missing);
}

export async function doctor(path: string): Promise<number> {
  const config = loadConfigAloud(path);
  if (!config) return EXIT.badInput;
  const examinations = [
    ...(await examineBoard(config)),
    ...(await examineSensors(config, "/", dirname(path))),
    ...examineTokensAndClock(config),
    ...examineIdleOutputs(config, "/"),
    ...examineRivals(),
  ];
  print(...examinations.map(({ verdict, text }) => printable(`${verdict.padEnd(8)} ${text}`)));
  printBootLines(examinations);
  const status = examinations.some(({ verdict }) => verdict === "problem") ? EXIT.failed : EXIT.fine;
  if (examinations.some(({ text }) => text.endsWith("it does not answer")))
    process.stdout.write("", () => exitDespiteStuckThreads(status));
  return status;
}
