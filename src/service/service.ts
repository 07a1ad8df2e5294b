import type { Config } from "../config/config.ts";
import type { Clock } from "../engine/clock.ts";
import type { Happening } from "../engine/happening.ts";
import type { Answerer } from "../engine/oracle.ts";
import { createRunner, type Runner } from "../engine/runner.ts";
import { HardwareError, type Port } from "../hardware/port.ts";
import type { LineLevel } from "../hardware/stop-levels.ts";
import { messageOf } from "../text/errors.ts";
import type { Audit } from "./audit.ts";
import type { OpenLog } from "./log/log.ts";
import type { StateStore } from "./state-store.ts";
import type { StopRecord } from "./stop-record.ts";
import type { Systemd } from "./systemd.ts";
import type { Loggable } from "./throttle.ts";
import type { TokenKeeper } from "./token-keeper.ts";

const STATE_PATIENCE_MS = 4000;
const LOG_PATIENCE_MS = 1000;

export interface ServiceParts {
  readonly config: Config;
  /** For systemd and the log: what runs, and on what. */
  readonly summary: string;
  readonly clock: Clock;
  readonly port: Port;
  readonly log: OpenLog;
  readonly record: (happening: Loggable) => void;
  readonly systemd: Systemd;
  readonly tokens: TokenKeeper;
  readonly sensors: Answerer;
  readonly audit: Audit | undefined;
  readonly store: StateStore | undefined;
  readonly stopRecord: StopRecord | undefined;
}

export function problemsOf(fault: unknown): readonly string[] {
  if (fault instanceof HardwareError) return fault.problems;
  return fault instanceof Error && fault.stack ? fault.stack.split("\n") : [messageOf(fault)];
}

/** Takes a runner through the life of a service: start, ready, watchdog, and a safe stop whatever the reason. */
export class Service {
  readonly runner: Runner;
  /** Resolves with the exit status, once outputs are safe and the state and the log have had their time. */
  readonly finished: Promise<number>;
  private readonly parts: ServiceParts;
  private finish: ((status: number) => void) | undefined;
  /** Until then, a record that is there belongs to another run. */
  private hasRecorded = false;
  private isRecordFailing = false;

  constructor(parts: ServiceParts) {
    const { config, clock, port, store, tokens, sensors } = parts;
    const observe = (happening: Happening): void => this.observe(happening);
    this.parts = parts;
    this.runner = createRunner({
      house: config.house,
      clock,
      port,
      memories: store?.memories ?? new Map(),
      timeShift: store?.timeShift,
      oracles: [tokens, sensors],
      observe,
    });
    this.finished = new Promise((resolve) => {
      this.finish = resolve;
    });
  }

  start(): void {
    const { systemd, log, summary } = this.parts;
    try {
      this.runner.start();
    } catch (fault) {
      this.fail(fault);
      return;
    }
    log.notice(summary);
    systemd.ready(summary);
    systemd.startWatchdog((onAlive) => this.runner.probe(onAlive));
  }

  async reloadTokens(): Promise<void> {
    const { systemd, tokens, log, summary } = this.parts;
    log.notice("reloading the tokens. A changed config needs a restart");
    systemd.reloading();
    await tokens.reload();
    if (this.finish) systemd.ready(summary);
  }

  stop(reason: string): void {
    this.shutDown(reason, []);
  }

  /** A fault ends the process: a fresh start is safer than machines whose state nobody knows. */
  fail(fault: unknown): void {
    this.shutDown("a fault", problemsOf(fault));
  }

  private shutDown(reason: string, faults: readonly string[]): void {
    const finish = this.finish;
    if (!finish) return;
    this.finish = undefined;
    const { systemd, log, store, audit } = this.parts;
    const problems = [...new Set([...faults, ...this.makeSafe()])];
    for (const problem of problems) log.error(problem);
    systemd.stopping(problems[0] ?? `Stopped on ${reason}`);
    log.notice(`stopped on ${reason}`);
    void (async (): Promise<void> => {
      if (!(await within(STATE_PATIENCE_MS, Promise.all([store?.flush(), audit?.flush()]))))
        log.warning("the disk did not take the state or the audit log in time");
      await within(LOG_PATIENCE_MS, log.flush());
      finish(problems.length === 0 ? 0 : 1);
    })();
  }

  /** The record stays if this fails, so that the stop hook tries again. */
  private makeSafe(): readonly string[] {
    try {
      this.runner.stop();
      if (this.hasRecorded) this.parts.stopRecord?.remove();
      return [];
    } catch (fault) {
      return problemsOf(fault);
    }
  }

  private observe(happening: Happening): void {
    if (happening.type === "memory") this.parts.store?.set(happening.thing, happening.memory, happening.isUrgent);
    else if (happening.type === "stop_levels") this.recordStopLevels(happening.levels);
    else this.parts.record(happening);
  }

  private recordStopLevels(levels: readonly LineLevel[]): void {
    const { stopRecord, config, log } = this.parts;
    try {
      stopRecord?.write({ chips: config.chips, levels });
      this.hasRecorded = true;
      this.isRecordFailing = false;
    } catch (error) {
      const outlook = "After a crash, outputs may keep their levels until the next start. Free some space there";
      if (!this.isRecordFailing) log.error(`cannot write ${stopRecord?.path} (${messageOf(error)}). ${outlook}`);
      this.isRecordFailing = true;
    }
  }
}

function within(patienceMs: number, work: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const timeout = setTimeout(resolve, patienceMs, false);
    void work.then(() => {
      clearTimeout(timeout);
      resolve(true);
    });
  });
}
