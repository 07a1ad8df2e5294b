import { mkdir, readFile, rename } from "node:fs/promises";
import { dirname, join } from "node:path";
import * as z from "zod/mini";
import type { Log } from "../service/log/log.ts";
import { syncFolder, syncing } from "../text/durable.ts";
import { codeOf, messageOf } from "../text/errors.ts";

const VERSION = 1;
const schema = z.object({ version: z.literal(VERSION), retained: z.array(z.string()), tagKey: z.optional(z.string()) });
type Contents = z.infer<typeof schema>;

/** mqtt.json: the topics that this board has left on the broker, and the key of its cards' fingerprints. */
export class Ledger {
  contents: Contents = { version: VERSION, retained: [] };
  private readonly path: string | undefined;
  private readonly log: Log;
  private saving: Promise<void> = Promise.resolve();

  /** Without a folder, it lasts as long as the process. */
  constructor(folder: string | undefined, log: Log) {
    this.path = folder && join(folder, "mqtt.json");
    this.log = log;
  }

  async load(): Promise<void> {
    const { path } = this;
    try {
      if (path) this.contents = schema.parse(JSON.parse(await readFile(path, "utf8")));
    } catch (error) {
      if (codeOf(error) === "ENOENT" || !path) return;
      this.log.warning(`${path} is damaged or of a later release, and is set aside. Cards get new fingerprints`);
      await rename(path, `${path}.unreadable`).catch(() => undefined);
    }
  }

  update(changes: Partial<Omit<Contents, "version">>): void {
    const { path, contents: before } = this;
    this.contents = { ...before, ...changes };
    if (!path || JSON.stringify(this.contents) === JSON.stringify(before)) return;
    this.saving = this.saving
      .then(() => this.save(path))
      .catch((error: unknown) => this.log.warning(`cannot save ${path} (${messageOf(error)}). Make it writable`));
  }

  flush(): Promise<void> {
    return this.saving;
  }

  private async save(path: string): Promise<void> {
    await mkdir(dirname(path), { recursive: true });
    await syncing(`${path}.new`, "w", (file) => file.writeFile(`${JSON.stringify(this.contents)}\n`));
    await rename(`${path}.new`, path);
    await syncFolder(dirname(path));
  }
}
