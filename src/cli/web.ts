import { existsSync } from "node:fs";
import { editFile } from "../text/edit-file.ts";
import { BadInput } from "../text/errors.ts";
import { readText } from "../text/read-text.ts";
import { printable, suggest } from "../text/words.ts";
import { name as nameType } from "../values/names.ts";
import { parseValue } from "../values/value-type.ts";
import {
  type Credentials,
  digestOf,
  hashPassword,
  MOST_CREDENTIAL_MEBIBYTES,
  NO_CREDENTIALS,
  newSecret,
  parseCredentials,
} from "../web/credentials.ts";
import { askSecret } from "./secret-input.ts";
import { complain, EXIT, loadConfigOrComplain, print, printTable } from "./terminal.ts";

const SHORTEST_PASSWORD = 10;
const LONGEST_PASSWORD = 1000;

interface Where {
  readonly config: string;
}

function pathOf({ config: configPath }: Where): string {
  const config = loadConfigOrComplain(configPath);
  if (!config) throw new BadInput("the panel's credentials cannot be found without a sound config", "Give --config.");
  if (!config.web?.credentials)
    throw new BadInput(`${configPath} has no [web] section`, "Add a line with [web] first.");
  return config.web.credentials;
}

async function edit(path: string, { config }: Where, change: (old: Credentials) => Credentials): Promise<void> {
  await editFile({ path, likePath: config, mostMebibytes: MOST_CREDENTIAL_MEBIBYTES }, async (source) => {
    const changed = change(source === undefined ? NO_CREDENTIALS : parseCredentials(source, path));
    return `${JSON.stringify(changed, undefined, 2)}\n`;
  });
}

export async function setPassword(where: Where): Promise<number> {
  const path = pathOf(where);
  const typed = await askSecret("New password: ");
  if (typed.length < SHORTEST_PASSWORD || typed.length > LONGEST_PASSWORD)
    throw new BadInput(
      `a password needs ${SHORTEST_PASSWORD} to ${LONGEST_PASSWORD} characters`,
      "A few words will do.",
    );
  if (process.stdin.isTTY && (await askSecret("Once more: ")) !== typed)
    throw new BadInput("the two differ, so nothing was changed", "Try again.");
  const password = await hashPassword(typed);
  await edit(path, where, (old) => ({ ...old, password }));
  print("The password is set. It holds at once, and all earlier logins have ended.");
  return EXIT.fine;
}

export async function addBearer(written: string, options: Where & { readonly readOnly?: boolean }): Promise<number> {
  const name = parseValue(nameType, written);
  const token = `hw_${newSecret()}`;
  await edit(pathOf(options), options, (old) => {
    if (old.bearers.some((bearer) => bearer.name === name))
      throw new BadInput(`there is already a token called ${name}`, "Remove it first, or choose another name.");
    return {
      ...old,
      bearers: [...old.bearers, { name, access: options.readOnly ? "read" : "full", sha256: digestOf(token) }],
    };
  });
  print(token);
  complain("note", "Keep it now: only its hash is stored. Send it as the header Authorization: Bearer TOKEN");
  return EXIT.fine;
}

export async function removeBearer(written: string, where: Where): Promise<number> {
  const name = parseValue(nameType, written);
  await edit(pathOf(where), where, (old) => {
    const names = old.bearers.map((bearer) => bearer.name);
    if (!names.includes(name))
      throw new BadInput(
        `there is no token called ${name}`,
        names.length > 0 ? suggest(name, names) : "There are none.",
      );
    return { ...old, bearers: old.bearers.filter((bearer) => bearer.name !== name) };
  });
  print(printable(`The token ${name} no longer works.`));
  return EXIT.fine;
}

export function listCredentials(where: Where): number {
  const path = pathOf(where);
  const { password, bearers } = existsSync(path)
    ? parseCredentials(readText(path, MOST_CREDENTIAL_MEBIBYTES), path)
    : NO_CREDENTIALS;
  print(password ? "A password is set." : "No password is set.");
  if (bearers.length > 0) printTable([["BEARER", "ACCESS"], ...bearers.map(({ name, access }) => [name, access])]);
  return EXIT.fine;
}
