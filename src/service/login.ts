import { join, resolve } from "node:path";
import type { Login } from "../engine/login-options.ts";
import { BadInput, messageOf } from "../text/errors.ts";
import { readTextInBackground } from "../text/read-text.ts";

const MOST_MEBIBYTES = 1;

export interface Secrets {
  readonly password: string | undefined;
  readonly ca: string | undefined;
}

/** Throws an error that names the key and the file. `folder` is the config's. */
export async function readNamedFile(
  key: string,
  path: string | undefined,
  folder: string,
): Promise<string | undefined> {
  if (path === undefined) return undefined;
  const whole = resolve(folder, path);
  try {
    const text = await readTextInBackground(whole, MOST_MEBIBYTES);
    if (text.trim() === "") throw new BadInput("the file is empty", "Fill it, or remove the key.");
    return text;
  } catch (error) {
    const fix = error instanceof BadInput && error.fix ? `. ${error.fix.replace(/\.$/, "")}` : "";
    throw new Error(`${key} ${whole}: ${messageOf(error)}${fix}`);
  }
}

function credentialPath(name: string): string {
  const folder = process.env.CREDENTIALS_DIRECTORY;
  if (folder) return join(folder, name);
  throw new Error(`systemd gave the service no credentials. Add LoadCredential=${name}:PATH to the unit, and restart`);
}

/** Read at each use, so that a new password needs no restart. */
export async function readSecrets({ password_file, password_credential, ca }: Login, folder: string): Promise<Secrets> {
  const text = password_credential
    ? await readNamedFile("password_credential", credentialPath(password_credential), folder)
    : await readNamedFile("password_file", password_file, folder);
  return { password: text?.trim().split("\n")[0]?.trimEnd(), ca: await readNamedFile("ca", ca, folder) };
}
