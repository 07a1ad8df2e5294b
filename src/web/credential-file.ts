import { stat } from "node:fs/promises";
import type { Log } from "../service/log/log.ts";
import { BadInput, codeOf, messageOf } from "../text/errors.ts";
import { readTextInBackground } from "../text/read-text.ts";
import { type Credentials, MOST_CREDENTIAL_MEBIBYTES, NO_CREDENTIALS, parseCredentials } from "./credentials.ts";

/** Follows the file, so that a new password or a removed token needs no reload. One that is unsound lets nobody in. */
export class CredentialFile {
  private readonly path: string | undefined;
  private readonly log: Log;
  private known = { stamp: "", credentials: NO_CREDENTIALS };
  /** Shared, so that a stuck disk takes one thread of the pool and not all. */
  private looking: Promise<Credentials> | undefined;

  constructor(path: string | undefined, log: Log) {
    this.path = path;
    this.log = log;
  }

  async current(): Promise<Credentials> {
    if (this.path === undefined) return NO_CREDENTIALS;
    this.looking ??= this.look(this.path).finally(() => {
      this.looking = undefined;
    });
    return this.looking;
  }

  private async look(path: string): Promise<Credentials> {
    const stamp = await stat(path).then(({ ino, ctimeMs, size }) => `${ino} ${ctimeMs} ${size}`, codeOf);
    if (stamp !== this.known.stamp)
      this.known = { stamp: stamp ?? "", credentials: stamp === "ENOENT" ? NO_CREDENTIALS : await this.read(path) };
    return this.known.credentials;
  }

  private async read(path: string): Promise<Credentials> {
    try {
      return parseCredentials(await readTextInBackground(path, MOST_CREDENTIAL_MEBIBYTES), "it");
    } catch (error) {
      const fix = error instanceof BadInput && error.fix ? ` ${error.fix}` : "";
      this.log.error(`nobody can log in to the web panel, because of ${path}: ${messageOf(error)}.${fix}`);
      return NO_CREDENTIALS;
    }
  }
}
