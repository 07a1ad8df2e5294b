import { messageOf } from "../text/errors.ts";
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
  private readonly file: Storage;
  private readonly log: Log;
  private readonly byId: Map<string, unknown>;
  private readonly allowance = new Allowance(BURST_WRITES, SUSTAINED_WRITE_MS);
  private isDirty = false;
  private isFailing = false;
  private timer: NodeJS.Timeout | undefined;
  private saving: Promise<void> | undefined;

  constructor(file: Storage, log: Log) {
    const { memories, problem } = file.load();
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

  set(id: string, memory: unknown): void {
    this.byId.set(id, memory);
    this.markDirty();
  }

  /** Saves at once whatever is unsaved. Never rejects. */
  async flush(): Promise<void> {
    while (this.saving) await this.saving;
    if (this.isDirty) await this.save();
  }

  private markDirty(): void {
    this.isDirty = true;
    if (this.timer || this.saving) return;
    const wait = this.isFailing ? RETRY_MS : Math.max(GATHER_MS, this.allowance.waitMs());
    this.timer = setTimeout(() => this.save(), wait).unref();
  }

  private save(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.isDirty = false;
    this.allowance.use();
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
