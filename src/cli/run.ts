import { dirname, join } from "node:path";
import { isatty } from "node:tty";
import { DAY_MS } from "../calendar/local-time.ts";
import { type Config, loadConfig } from "../config/config.ts";
import type { LogSettings } from "../config/settings.ts";
import { Bench } from "../control/bench.ts";
import type { Control } from "../control/control.ts";
import { ownSocket, SOCKET_NAME } from "../control/protocol.ts";
import { openControlSocket } from "../control/server.ts";
import { inputSpecsOf } from "../engine/lines.ts";
import { outputSpecsOf } from "../engine/output.ts";
import { loadAddon } from "../hardware/linux/addon.ts";
import { Displays } from "../hardware/linux/displays.ts";
import { HousePort } from "../hardware/linux/house-port.ts";
import { readSensor } from "../hardware/linux/sensors.ts";
import { Sensors } from "../hardware/sensors.ts";
import { SimulatedPort } from "../hardware/simulated.ts";
import { sensorOptions } from "../inputs/sensor/index.ts";
import type { BridgeParts } from "../mqtt/bridge.ts";
import type { MqttSettings } from "../mqtt/settings.ts";
import { pretendedDisplays } from "../outputs/display/screen.ts";
import { packageVersion, requireFromPackage } from "../package.ts";
import type { AttachmentType } from "../service/attachments.ts";
import { Audit } from "../service/audit.ts";
import { isJournal, logReport, openLog } from "../service/log/log.ts";
import { takeOverOldLevel } from "../service/old-level.ts";
import { createRecorder } from "../service/recorder.ts";
import { Service } from "../service/service.ts";
import { ownStateFolder, StateFile, thisBoot } from "../service/state-file.ts";
import { StateStore } from "../service/state-store.ts";
import { StopRecord } from "../service/stop-record.ts";
import { isSystemClockSynchronised, SystemClock } from "../service/system-clock.ts";
import { Systemd } from "../service/systemd.ts";
import { throttled } from "../service/throttle.ts";
import { TokenKeeper } from "../service/token-keeper.ts";
import { Webhooks } from "../service/webhooks.ts";
import { restInputs } from "../simulate/simulation.ts";
import { Report } from "../text/report.ts";
import { count } from "../text/words.ts";
import { webAttachment } from "../web/attachment.ts";
import { EXIT, exitDespiteStuckThreads, print, printReport } from "./terminal.ts";

export interface RunOptions {
  readonly stateDir?: string;
  readonly runtimeDir?: string;
  readonly socket?: string;
  readonly simulated?: boolean;
  readonly web?: boolean;
  readonly logLevel?: LogSettings["level"];
  readonly logFormat?: LogSettings["format"];
}

/** Two logs, the state, the audit log and the token file can each be stuck on a disk, hashing and a display need one each, and a reload may add sensors. */
const POOL_THREADS = 11;
/** What a simulated sensor reads until it is set. */
const SIMULATED_READING = { value: 20 };

export async function run(path: string, options: RunOptions): Promise<number> {
  const report = new Report(path);
  const config = loadConfig(report);
  if (!config) {
    printReport(report);
    return EXIT.badInput;
  }
  const { house, chips } = config;
  // Each sensor can hang on a thread of its own. The pool is made when it is first used, which is after this.
  process.env.UV_THREADPOOL_SIZE = String(POOL_THREADS + house.allOf(sensorOptions).length);
  const { simulated, runtimeDir } = options;
  const log = openLog(logSettingsOf(config, options));
  logReport(log, report);
  const systemd = new Systemd(process.env, { loadSdNotify: () => requireFromPackage("sd-notify"), loadAddon });
  if (systemd.fallbackReason) {
    log.info(`notifying systemd without sd-notify, which does not load: ${systemd.fallbackReason}`);
  }

  let trustsClock = false;
  const clock = new SystemClock(() => trustsClock || isSystemClockSynchronised());
  const pins = simulated ? new SimulatedPort(() => clock.now()) : undefined;
  // A simulated run stores nothing unless it is given a folder.
  const folder = options.stateDir ?? (simulated ? undefined : ownStateFolder());
  const audit = folder === undefined ? undefined : new Audit(folder, log);
  const record = createRecorder(log, audit, clock);
  const places = { root: "/", configFolder: dirname(path) };
  const sensors = new Sensors((source) =>
    simulated && source.driver !== "file" ? SIMULATED_READING : readSensor(source, places),
  );
  const store =
    folder === undefined
      ? undefined
      : new StateStore(new StateFile(folder, { boot: thisBoot(), now: () => clock.now() }), log);
  const webhooks = new Webhooks(places.configFolder);
  const prepare = (next: Config): void => {
    log.reconfigure(logSettingsOf(next, options));
    trustsClock = next.service.clock === "trusted" || simulated === true;
    webhooks.use(next.house);
    if (pins) restInputs(next.house, pins);
    if (store)
      takeOverOldLevel(
        next.house,
        store,
        [folder, process.env.HOME].filter((each) => each !== undefined),
        log,
      );
  };
  prepare(config);
  const port = pins ?? (await HousePort.open({ addon: loadAddon(), chips, announce: log.notice, warn: log.warning }));
  const board = port instanceof HousePort ? port : undefined;
  const displays = pins ? undefined : new Displays();
  const tokens = new TokenKeeper(config, log);
  const benchFor = (control: Control): Bench | undefined => pins && new Bench({ pins, sensors, clock }, control);
  // Only to a person's terminal or pipe: the link logs in, so it is no line of any log.
  const showLink = simulated && !isJournal(1) ? printLink : undefined;
  const service = new Service({
    config,
    configPath: path,
    summarise: (running) => summarise(running, path, options),
    prepare,
    clock,
    port,
    log,
    record: simulated && isatty(1) ? (happening) => record(happening, 0) : throttled(record),
    systemd,
    tokens,
    oracles: [sensors, webhooks, displays ?? pretendedDisplays],
    audit,
    store,
    // The stop hook drives real pins, which a simulated run must never lead it to.
    stopRecord: runtimeDir && !simulated ? new StopRecord(runtimeDir) : undefined,
    attachments: (control) => [
      mqttAttachment({ control, log, configFolder: places.configFolder, stateFolder: folder }),
      webAttachment(
        { control, clock, log, tokens, audit, record, bench: benchFor(control), showLink },
        options.web === true,
      ),
    ],
  });
  handleSignalsAndFaults(service);
  await board?.reach(house.things.flatMap(inputSpecsOf), outputSpecsOf(house));
  // Before the start, so that the socket is there once systemd hears that the service is ready.
  const socket = socketOf(options);
  const closeSocket = socket === undefined ? undefined : await openControlSocket(socket, service.control, log);
  service.start();
  if (!pins) loadAddon().returnFreeMemory();
  const bench = benchFor(service.control);
  if (bench) {
    const { openPrompt } = await import("./prompt.ts");
    await log.flush();
    openPrompt(bench, service);
  }
  // Simulated pins hold nothing open, and the service must outlive its standard input.
  setInterval(() => undefined, DAY_MS);
  const status = await service.finished;
  closeSocket?.();
  await displays?.blank();
  const isResolving = process.getActiveResourcesInfo().includes("GetAddrInfoReqWrap");
  if (sensors.reading > 0 || isResolving || board?.hasLinks || displays?.isWriting) exitDespiteStuckThreads(status);
  process.exit(status);
}

function mqttAttachment(parts: BridgeParts): AttachmentType<MqttSettings> {
  return {
    title: "[mqtt]",
    settingsOf: ({ mqtt }) => mqtt,
    open: async (settings) => (await import("../mqtt/bridge.ts")).openBridge(settings, parts),
  };
}

function printLink(link: string): void {
  print("", "Open the panel in a browser. This link logs in, for as long as this run lasts:", "", `  ${link}`, "");
}

function summarise({ service: { name }, house }: Config, path: string, { simulated }: RunOptions): string {
  const where = `${name ? ` of ${name}` : ""}${simulated ? " on simulated pins" : ""}`;
  return `homewire ${packageVersion()} runs ${count(house.things.length, "thing")}${where}, from ${path}`;
}

function logSettingsOf({ log }: Config, { logLevel, logFormat = log.format }: RunOptions): LogSettings {
  return { ...log, format: logFormat, ...(logLevel && { level: logLevel, journal_level: logLevel }) };
}

function socketOf({ socket, runtimeDir }: RunOptions): string | undefined {
  return socket ?? (runtimeDir ? join(runtimeDir, SOCKET_NAME) : ownSocket());
}

function handleSignalsAndFaults(service: Service): void {
  for (const signal of ["SIGTERM", "SIGINT", "SIGQUIT", "SIGUSR2"]) process.on(signal, () => service.stop(signal));
  // A terminal that has hung up no longer looks like one.
  const terminals = [0, 1].filter(isatty);
  // A refusal is in the log, and a signal has nobody else to tell.
  const reload = (): void => void service.control.reload().catch(() => undefined);
  process.on("SIGHUP", () => (terminals.every(isatty) ? reload() : service.stop("SIGHUP")));
  // Left alone, this signal opens Node's debugger on a port.
  process.on("SIGUSR1", () => undefined);
  process.on("uncaughtException", (fault) => service.fail(fault));
}
