import { resolve } from "node:path";
import type { Config } from "../config/config.ts";
import { Control, type ReloadReport } from "../control/control.ts";
import type { Clock } from "../engine/clock.ts";
import type { Differences } from "../engine/differences.ts";
import type { Happening } from "../engine/happening.ts";
import type { Answerer } from "../engine/oracle.ts";
import { createRunner, type Runner } from "../engine/runner.ts";
import { HardwareError, type Port } from "../hardware/port.ts";
import type { LineLevel } from "../hardware/stop-levels.ts";
import { within } from "../hardware/time.ts";
import { rehearse } from "../simulate/rehearsal.ts";
import { messageOf } from "../text/errors.ts";
import { AttachmentSlot, type AttachmentType } from "./attachments.ts";
import type { Audit } from "./audit.ts";
import type { OpenLog } from "./log/log.ts";
import { reloadConfig, reloadTokens } from "./reloader.ts";
import type { StateStore } from "./state-store.ts";
import type { StopRecord } from "./stop-record.ts";
import type { Systemd } from "./systemd.ts";
import type { Loggable } from "./throttle.ts";
import type { TokenKeeper } from "./token-keeper.ts";

const STATE_PATIENCE_MS = 4000;
const ATTACHMENT_PATIENCE_MS = 2000;
const LOG_PATIENCE_MS = 1000;

export interface ServiceParts {
  readonly config: Config;
  readonly configPath: string;
  /** For systemd and the log: what runs, and on what. */
  readonly summarise: (config: Config) => string;
  /** Hears of a reloaded config just before it is put in force. */
  readonly prepare: (config: Config) => void;
  readonly clock: Clock;
  readonly port: Port;
  readonly log: OpenLog;
  readonly record: (happening: Loggable) => void;
  readonly systemd: Systemd;
  readonly tokens: TokenKeeper;
  /** All but the tokens. */
  readonly oracles: readonly Answerer[];
  readonly audit: Audit | undefined;
  readonly store: StateStore | undefined;
  readonly stopRecord: StopRecord | undefined;
  readonly attachments: (control: Control) => readonly AttachmentType[];
}

export function problemsOf(fault: unknown): readonly string[] {
  if (fault instanceof HardwareError) return fault.problems;
  return fault instanceof Error && fault.stack ? fault.stack.split("\n") : [messageOf(fault)];
}

/** Takes a runner through the life of a service: start, ready, watchdog, and a safe stop whatever the reason. */
export class Service {
  readonly control: Control;
  /** The one in force. */
  config: Config;
  /** Resolves with the exit status, once outputs are safe and the state and the log have had their time. */
  readonly finished: Promise<number>;
  private readonly parts: ServiceParts;
  private readonly runner: Runner;
  private readonly slots: readonly AttachmentSlot[];
  private reloads: Promise<unknown> = Promise.resolve();
  private finish: ((status: number) => void) | undefined;
  /** Until then, a record that is there belongs to another run. */
  private hasRecorded = false;
  private isRecordFailing = false;

  constructor(parts: ServiceParts) {
    const { config, configPath, clock, port, store, tokens, oracles } = parts;
    const observe = (happening: Happening): void => this.observe(happening);
    this.parts = parts;
    this.config = config;
    this.runner = createRunner({
      house: config.house,
      clock,
      port,
      memories: store?.memories ?? new Map(),
      timeShift: store?.timeShift,
      oracles: [tokens, ...oracles],
      observe,
    });
    this.control = new Control({
      runner: this.runner,
      clock,
      configPath: resolve(configPath),
      config: () => this.config,
      reload: () => this.inTurn(() => this.reload()),
      reloadTokens: (path) => this.inTurn(() => reloadTokens(path, this.config, tokens, parts.log)),
      stored: () =>
        within(STATE_PATIENCE_MS, Promise.all([store?.urgentSaved(), parts.audit?.isFailing || parts.audit?.flush()])),
      fail: (fault) => this.fail(fault),
    });
    this.slots = parts.attachments(this.control).map((type) => new AttachmentSlot(type, parts.log));
    this.finished = new Promise((finish) => {
      this.finish = finish;
    });
  }

  start(): void {
    const { systemd, log, summarise, clock, tokens, oracles } = this.parts;
    const summary = summarise(this.config);
    if (!this.finish) return;
    try {
      rehearse(this.config.house, clock.now(), [tokens, ...oracles]);
      this.runner.start();
      this.control.beginRecording();
    } catch (fault) {
      this.fail(fault);
      return;
    }
    log.notice(summary);
    systemd.ready(summary);
    systemd.startWatchdog((onAlive) => this.runner.probe(onAlive));
    void this.attach(this.config);
  }

  stop(reason: string): void {
    this.shutDown(reason, []);
  }

  /** A fault ends the process: a fresh start is safer than machines whose state nobody knows. */
  fail(fault: unknown): void {
    this.shutDown("a fault", problemsOf(fault));
  }

  private inTurn<Result>(reload: () => Promise<Result>): Promise<Result> {
    const result = this.reloads.then(reload);
    this.reloads = result.catch(() => undefined);
    return result;
  }

  private async reload(): Promise<ReloadReport> {
    const { configPath: path, systemd, port, tokens, log, summarise } = this.parts;
    const apply = (config: Config): Differences => this.apply(config);
    systemd.reloading();
    try {
      const report = await reloadConfig({ path, running: this.config, runner: this.runner, port, tokens, apply });
      for (const warning of report.warnings) log.warning(warning);
      log.notice(report.summary);
      return report;
    } catch (error) {
      for (const line of messageOf(error).split("\n")) log.error(line);
      throw error;
    } finally {
      if (this.finish) systemd.ready(summarise(this.config));
    }
  }

  private apply(config: Config): Differences {
    if (!this.finish) throw new Error("the service is stopping");
    try {
      this.config = config;
      this.parts.prepare(config);
      const differences = this.runner.reload(config.house);
      if (Object.values(differences).some((ids) => ids.length > 0)) this.control.beginRecording();
      void this.attach(config);
      return differences;
    } catch (fault) {
      this.fail(fault);
      throw fault;
    }
  }

  private attach(config: Config | undefined): Promise<unknown> {
    return Promise.all(this.slots.map((slot) => slot.follow(config)));
  }

  private shutDown(reason: string, faults: readonly string[]): void {
    const finish = this.finish;
    if (!finish) return;
    this.finish = undefined;
    const { systemd, log, store, audit } = this.parts;
    const unsafe = this.makeSafe();
    const problems = [...new Set([...faults, ...unsafe])];
    const written = this.endRecordOnceWritten(unsafe.length === 0);
    for (const problem of problems) log.error(problem);
    systemd.stopping(problems[0] ?? `Stopped on ${reason}`);
    log.notice(`stopped on ${reason}`);
    void (async (): Promise<void> => {
      const detached = within(ATTACHMENT_PATIENCE_MS, this.attach(undefined));
      if (!(await within(STATE_PATIENCE_MS, Promise.all([store?.flush(), audit?.flush()]))))
        log.warning("the disk did not take the state or the audit log in time");
      const unwritten = await written;
      for (const problem of unwritten) log.error(problem);
      await detached;
      await within(LOG_PATIENCE_MS, log.flush());
      finish(problems.length + unwritten.length === 0 ? 0 : 1);
    })();
  }

  private makeSafe(): readonly string[] {
    try {
      this.runner.stop();
      return [];
    } catch (fault) {
      return problemsOf(fault);
    }
  }

  /** The record stays unless every stop level is known to be set, so that the stop hook tries again. */
  private async endRecordOnceWritten(isSafeSoFar: boolean): Promise<readonly string[]> {
    try {
      const flushing = this.parts.port.flush?.();
      const unwritten = flushing ? await flushing : [];
      if (isSafeSoFar && unwritten.length === 0 && this.hasRecorded) this.parts.stopRecord?.remove();
      return unwritten;
    } catch (fault) {
      return problemsOf(fault);
    }
  }

  private observe(happening: Happening): void {
    const { type } = happening;
    if (type === "memory") this.parts.store?.set(happening.thing, happening.memory, happening.isUrgent);
    else if (type === "stop_levels") this.recordStopLevels(happening.levels);
    else if (type !== "input" && type !== "refusal") this.parts.record(happening);
    this.control.observe(happening);
  }

  private recordStopLevels(levels: readonly LineLevel[]): void {
    const { stopRecord, log } = this.parts;
    try {
      stopRecord?.write({ chips: this.config.chips, levels });
      this.hasRecorded = true;
      this.isRecordFailing = false;
    } catch (error) {
      const outlook = "After a crash, outputs may keep their levels until the next start. Free some space there";
      if (!this.isRecordFailing) log.error(`cannot write ${stopRecord?.path} (${messageOf(error)}). ${outlook}`);
      this.isRecordFailing = true;
    }
  }
}
