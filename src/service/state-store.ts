import { messageOf } from "../text/errors.ts";
import type { Micros } from "../values/quantities.ts";
import { Allowance } from "./allowance.ts";
import type { Log } from "./log/log.ts";
import type { Memories, StateFile } from "./state-file.ts";

/** Changes within this time share one write. */
const GATHER_MS = 500;
const BURST_WRITES = 30;
const SUSTAINED_WRITE_MS = 20_000;
const RETRY_MS = 30_000;

type Storage = Pick<StateFile, "path" | "load" | "save">;

/** Keeps what things remember, and saves it in the background, seldom enough for an SD card. */
export class StateStore {
  readonly timeShift: Micros;
  private readonly file: Storage;
  private readonly log: Log;
  private readonly byId: Map<string, unknown>;
  private readonly allowance = new Allowance(BURST_WRITES, SUSTAINED_WRITE_MS);
  private isDirty = false;
  private isUrgent = false;
  private isFailing = false;
  private timer: NodeJS.Timeout | undefined;
  private saving: Promise<void> | undefined;

  constructor(file: Storage, log: Log) {
    const { memories, timeShift, problem } = file.load();
    this.timeShift = timeShift;
    this.file = file;
    this.log = log;
    this.byId = new Map(memories);
    if (problem === undefined) return;
    log.warning(problem);
    this.markDirty();
  }

  get memories(): Memories {
    return this.byId;
  }

  set(id: string, memory: unknown, isUrgent: boolean = false): void {
    this.byId.set(id, memory);
    this.isUrgent ||= isUrgent;
    this.markDirty();
  }

  /** Saves even if nothing has changed, since the time of the save is where a later boot goes on from. Never rejects. */
  async flush(): Promise<void> {
    while (this.saving) await this.saving;
    if (this.byId.size > 0) await this.save();
  }

  /** Resolves once the urgent changes so far have been saved, or have failed to be. */
  async urgentSaved(): Promise<void> {
    await this.saving;
    await (this.saving ?? (this.isUrgent && !this.isFailing && this.save()));
  }

  private markDirty(): void {
    this.isDirty = true;
    const isHurried = this.isUrgent && !this.isFailing;
    if (this.saving || (this.timer && !isHurried)) return;
    const usualWait = this.isFailing ? RETRY_MS : Math.max(GATHER_MS, this.allowance.waitMs());
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.save(), isHurried ? 0 : usualWait).unref();
  }

  private save(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (!this.isUrgent) this.allowance.use();
    this.isDirty = false;
    this.isUrgent = false;
    this.saving = this.write().then(() => {
      this.saving = undefined;
      if (this.isDirty || this.isFailing) this.markDirty();
    });
    return this.saving;
  }

  private async write(): Promise<void> {
    const { path } = this.file;
    try {
      await this.file.save(this.byId);
      if (this.isFailing) this.log.notice(`${path} is being saved again`);
      this.isFailing = false;
    } catch (error) {
      const outlook = "Everything works on, but a restart would forget changes. Free some space, or make it writable";
      if (!this.isFailing) this.log.warning(`cannot save ${path} (${messageOf(error)}). ${outlook}`);
      this.isFailing = true;
    }
  }
}
