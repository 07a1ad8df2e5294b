import { homedir } from "node:os";
import { join } from "node:path";
import { isatty } from "node:tty";
import { setFlagsFromString } from "node:v8";
import { type Config, loadConfig } from "../config/config.ts";
import type { LogSettings } from "../config/settings.ts";
import { loadAddon } from "../hardware/linux/addon.ts";
import { LinuxPort } from "../hardware/linux/linux-port.ts";
import { SimulatedPort } from "../hardware/simulated.ts";
import { packageVersion, requireFromPackage } from "../package.ts";
import { happeningLogger } from "../service/log/happenings.ts";
import { type Log, openLog } from "../service/log/log.ts";
import { takeOverOldLevel } from "../service/old-level.ts";
import { Service } from "../service/service.ts";
import { StateFile } from "../service/state-file.ts";
import { StateStore } from "../service/state-store.ts";
import { StopRecord } from "../service/stop-record.ts";
import { SystemClock } from "../service/system-clock.ts";
import { Systemd } from "../service/systemd.ts";
import { restInputs } from "../simulate/simulation.ts";
import { Report } from "../text/report.ts";
import { count } from "../text/words.ts";
import { EXIT, printReport } from "./terminal.ts";

export interface RunOptions {
  readonly stateDir?: string;
  readonly runtimeDir?: string;
  readonly simulated?: boolean;
  readonly logLevel?: LogSettings["level"];
  readonly logFormat?: LogSettings["format"];
}

/** The optimising compiler costs 5 MiB to save microseconds, and a growing young generation up to 30 MiB more. */
const LEAN_V8_FLAGS = ["--no-opt", "--semi-space-growth-factor=1"];
const DAY_MS = 86_400_000;

export async function run(path: string, options: RunOptions): Promise<number> {
  for (const flag of LEAN_V8_FLAGS) setFlagsFromString(flag);
  const report = new Report(path);
  const config = loadConfig(report);
  if (!config) {
    printReport(report);
    return EXIT.badInput;
  }
  const { house, chips } = config;
  const { simulated, runtimeDir, logLevel: level = config.log.level, logFormat: format = config.log.format } = options;
  const log = openLog({ ...config.log, level, format });
  for (const warning of report.diagnostics) log.warning(report.format(warning));
  const systemd = new Systemd(process.env, { loadSdNotify: () => requireFromPackage("sd-notify"), loadAddon });
  if (systemd.fallbackReason)
    log.info(`notifying systemd without sd-notify, which does not load: ${systemd.fallbackReason}`);

  const clock = new SystemClock();
  const pins = simulated ? new SimulatedPort(() => clock.now()) : undefined;
  if (pins) restInputs(house, pins);
  const service = new Service({
    config,
    summary: summarise(config, path, options),
    clock,
    port: pins ?? new LinuxPort({ addon: loadAddon(), chips, announce: log.notice }),
    log,
    logHappening: happeningLogger(log, { limited: !isatty(1) }),
    systemd,
    store: openStore(config, options, log),
    // The stop hook drives real pins, which a simulated run must never lead it to.
    stopRecord: runtimeDir && !simulated ? new StopRecord(runtimeDir) : undefined,
  });
  stopOnSignalsAndFaults(service, log);
  service.start();
  if (pins) {
    const { openPrompt } = await import("./prompt.ts");
    await log.flush();
    openPrompt(house, pins, service);
  }
  // Simulated pins hold nothing open, and the service must outlive its standard input.
  setInterval(() => undefined, DAY_MS);
  process.exit(await service.finished);
}

function summarise({ name, house }: Config, path: string, { simulated }: RunOptions): string {
  const things = count(house.things.length, "thing");
  return `homewire ${packageVersion()} runs ${things}${name ? ` of ${name}` : ""}${simulated ? " on simulated pins" : ""}, from ${path}`;
}

/** A simulated run stores nothing unless it is given a folder. */
function openStore({ house }: Config, { stateDir, simulated }: RunOptions, log: Log): StateStore | undefined {
  if (simulated && !stateDir) return undefined;
  const folder = stateDir ?? join(process.env.XDG_STATE_HOME || join(homedir(), ".local/state"), "homewire");
  const store = new StateStore(new StateFile(folder), log);
  takeOverOldLevel(house, store, process.env.HOME ? [folder, process.env.HOME] : [folder], log);
  return store;
}

function stopOnSignalsAndFaults(service: Service, log: Log): void {
  for (const signal of ["SIGTERM", "SIGINT", "SIGQUIT", "SIGUSR2"]) process.on(signal, () => service.stop(signal));
  // Asked before the hang-up, after which a terminal no longer looks like one.
  const hasTerminal = isatty(0) || isatty(1);
  process.on("SIGHUP", () => {
    if (hasTerminal) service.stop("SIGHUP");
    else log.warning("SIGHUP changes nothing. To apply a new config, restart the service");
  });
  // Left alone, this signal opens Node's debugger on a port.
  process.on("SIGUSR1", () => undefined);
  process.on("uncaughtException", (fault) => service.fail(fault));
}
