import type { Config } from "../config/config.ts";
import { messageOf } from "../text/errors.ts";
import type { Log } from "./log/log.ts";

/** A part that runs only where the config asks for it. It sees the house through `Control`, and no rule waits for it. */
export interface Attachment {
  /** After a reload that has left its own settings as they were. */
  refresh(): void;
  close(): Promise<void>;
}

export interface AttachmentType<Settings = unknown> {
  /** Its section, such as `[mqtt]`. */
  readonly title: string;
  /** Plain data, or undefined where the config does not ask for it. It is opened anew when they change. */
  settingsOf(config: Config): Settings | undefined;
  open(settings: Settings): Promise<Attachment>;
}

/** Keeps one optional part in step with the config. A part that cannot open is reported, and the house runs without. */
export class AttachmentSlot {
  private readonly type: AttachmentType;
  private readonly log: Log;
  private current: { readonly attachment: Attachment; readonly settings: string } | undefined;
  private work: Promise<void> = Promise.resolve();

  constructor(type: AttachmentType, log: Log) {
    this.type = type;
    this.log = log;
  }

  /** Undefined closes it. Never rejects. */
  follow(config: Config | undefined): Promise<void> {
    this.work = this.work
      .then(() => this.change(config && this.type.settingsOf(config)))
      .catch((error: unknown) => this.log.error(`${this.type.title} is not running: ${messageOf(error)}`));
    return this.work;
  }

  private async change(settings: unknown): Promise<void> {
    const { current } = this;
    if (current && current.settings === JSON.stringify(settings)) return current.attachment.refresh();
    this.current = undefined;
    await current?.attachment.close();
    if (settings !== undefined)
      this.current = { attachment: await this.type.open(settings), settings: JSON.stringify(settings) };
  }
}
