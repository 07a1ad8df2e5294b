import { createHash, randomBytes, scrypt, timingSafeEqual } from "node:crypto";
import { getNodeValue } from "jsonc-parser";
import * as z from "zod/mini";
import { readJsonTree } from "../config/formats/json-tree.ts";
import { BadInput } from "../text/errors.ts";
import { Report } from "../text/report.ts";

/** The file of the panel's password and bearer tokens. It holds only their hashes. */

const VERSION = 1;
export const MOST_CREDENTIAL_MEBIBYTES = 1;
/** 16 MiB. More passes make up for the memory that a small board cannot spare. */
const SCRYPT = { N: 2 ** 14, r: 8, p: 5 };
const PASSWORD_PREFIX = "scrypt$14$5$";
const DIGEST_BYTES = 32;

const schema = z.looseObject({
  version: z.literal(VERSION),
  password: z.optional(z.string().check(z.regex(/^scrypt\$14\$5\$[\w-]{22}\$[\w-]{43}$/))),
  bearers: z.array(
    z.looseObject({
      name: z.string().check(z.trim()),
      sha256: z.string().check(z.regex(/^[\w-]{43}$/)),
      access: z.enum(["full", "read"]),
    }),
  ),
});

export type Credentials = z.infer<typeof schema>;
export const NO_CREDENTIALS: Credentials = { version: VERSION, bearers: [] };

export function parseCredentials(source: string, path: string): Credentials {
  const fix = "Mend it, or remove it and run homewire web password.";
  const report = new Report(path);
  const tree = readJsonTree(source, report, { isSecret: true });
  const [slip] = report.diagnostics;
  if (!tree || slip)
    throw new BadInput(`${path} is damaged on line ${slip?.line ?? 1}: ${slip?.message ?? "it is empty"}`, fix);
  const result = schema.safeParse(getNodeValue(tree.root));
  if (result.success) return result.data;
  const field = result.error.issues[0]?.path.join(".");
  if (field === "version")
    throw new BadInput(`${path} is not of version ${VERSION}`, "Check the path, or update homewire.");
  throw new BadInput(`${path} is damaged${field ? ` at ${field}` : ""}`, fix);
}

export function newSecret(): string {
  return randomBytes(24).toString("base64url");
}

/** For secrets that are random, and so need no slow hash. Looking them up by it leaks nothing through timing. */
export function digestOf(secret: string): string {
  return createHash("sha256").update(secret).digest("base64url");
}

function stretch(password: string, salt: string): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    // Keyboards differ in how they compose accents, and phones add a space after a word.
    const typed = password.trim().normalize("NFKC");
    scrypt(typed, salt, DIGEST_BYTES, SCRYPT, (error, digest) => (error ? reject(error) : resolve(digest)));
  });
}

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString("base64url");
  return `${PASSWORD_PREFIX}${salt}$${(await stretch(password, salt)).toString("base64url")}`;
}

export async function matchesPassword(password: string, hash: string): Promise<boolean> {
  const [salt = "", digest = ""] = hash.slice(PASSWORD_PREFIX.length).split("$");
  return timingSafeEqual(await stretch(password, salt), Buffer.from(digest, "base64url"));
}
