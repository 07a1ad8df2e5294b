import * as fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import { syncFolder } from "../text/durable.ts";
import { BadInput, messageOf } from "../text/errors.ts";
import { printable } from "../text/words.ts";
import { EXIT, loadConfigOrComplain, print } from "./terminal.ts";

/**
 * The installed service can write only in its state folder, and must never be able to write its config.
 * So the token file moves there, and a link takes its place. No link is followed in that folder, which the service owns.
 */

const SHARED_NAME = "tokens.json";

/** Fails if anything is there already. */
function create(path: string, content: Buffer | string, { uid, gid }: fs.Stats): void {
  const descriptor = fs.openSync(path, "wx", 0o600);
  try {
    fs.writeFileSync(descriptor, content);
    if (process.getuid?.() === 0) fs.fchownSync(descriptor, uid, gid);
    fs.fchmodSync(descriptor, 0o640);
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** The tokens are whole at `path` at every moment. */
async function replace(path: string, make: (draft: string) => void): Promise<void> {
  const draft = `${path}.new`;
  fs.rmSync(draft, { force: true });
  make(draft);
  fs.renameSync(draft, path);
  await syncFolder(dirname(path));
}

async function share(path: string, shared: string): Promise<void> {
  if (fs.lstatSync(shared, { throwIfNoEntry: false }))
    throw new BadInput(`${shared} is in the way`, "Move it elsewhere.");
  create(shared, fs.existsSync(path) ? fs.readFileSync(path) : "[]\n", fs.statSync(dirname(shared)));
  await syncFolder(dirname(shared));
  await replace(path, (draft) => fs.symlinkSync(shared, draft)).catch((error: unknown) => {
    fs.rmSync(shared);
    throw error;
  });
}

async function takeBack(path: string, shared: string, configPath: string): Promise<void> {
  const descriptor = fs.openSync(shared, fs.constants.O_RDONLY | fs.constants.O_NOFOLLOW | fs.constants.O_NONBLOCK);
  const content = fs.readFileSync(descriptor);
  fs.closeSync(descriptor);
  await replace(path, (draft) => create(draft, content, fs.statSync(configPath)));
  fs.rmSync(shared);
}

export async function setTokenEdits(
  choice: "on" | "off",
  options: { readonly config: string; readonly stateDir: string },
): Promise<number> {
  const config = loadConfigOrComplain(options.config);
  if (!config) return EXIT.badInput;
  const path = config.tokensPath;
  if (!path) throw new BadInput(`${options.config} names no token file`, "Add tokens = tokens.json under [access].");
  const shared = join(resolve(options.stateDir), SHARED_NAME);
  if (dirname(path) === dirname(shared))
    throw new BadInput(
      `${path} is in the state folder, where the service can always edit it`,
      "To stop that, move it.",
    );
  try {
    const link = fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ? fs.readlinkSync(path) : undefined;
    if (choice === "on" && link !== shared) await share(path, shared);
    if (choice === "off" && link === shared) await takeBack(path, shared, options.config);
  } catch (error) {
    if (error instanceof BadInput) throw error;
    throw new BadInput(
      `the token file cannot be moved (${messageOf(error)})`,
      "Use sudo, and start the service once first.",
    );
  }
  const outcome =
    choice === "on"
      ? `The panel can edit the tokens. They are in ${shared}, to which ${path} is a link: back that file up.`
      : `The tokens are in ${path}, where the installed service cannot edit them.`;
  print(printable(outcome));
  return EXIT.fine;
}
