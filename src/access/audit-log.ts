import { readFileSync } from "node:fs";
import { mkdir, readFile, rename, stat } from "node:fs/promises";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import * as z from "zod/mini";
import type { WallTime } from "../engine/clock.ts";
import type { Decision } from "../engine/decision.ts";
import { shownCard } from "../rules/access/wording.ts";
import { syncFolder, syncing } from "../text/durable.ts";
import { codeOf } from "../text/errors.ts";
import { SECOND } from "../values/quantities.ts";

/** The audit log's files: one JSON object a line, in audit.jsonl and the full one before it. */

const VERSION = 1;
export const MOST_AUDIT_BYTES = 4 * 2 ** 20;
const LINES_PER_TURN = 25;

export interface AuditRecord {
  readonly version: typeof VERSION;
  readonly time: string;
  /** Whether the clock was synchronised. */
  readonly synced: boolean;
  readonly door: string;
  readonly reader?: string | undefined;
  readonly user?: string | undefined;
  readonly result: string;
  readonly reason: string;
  readonly type?: string | undefined;
  readonly bits?: number | undefined;
  readonly card?: string | undefined;
  readonly facility?: number | undefined;
  readonly number?: number | undefined;
  readonly seconds?: number | undefined;
  readonly repeats?: number | undefined;
}

function recordSchema(): z.ZodMiniType<AuditRecord> {
  const time = z.string().check(z.refine((text) => !Number.isNaN(Date.parse(text))));
  const required = { time, synced: z.boolean(), door: z.string(), result: z.string(), reason: z.string() };
  return z.looseObject({ version: z.literal(VERSION), ...required, user: z.optional(z.string()) });
}

/** Oldest first. */
function auditPaths(folder: string): [older: string, newer: string] {
  return [join(folder, "audit.jsonl.1"), join(folder, "audit.jsonl")];
}

export function auditRecord(decision: Decision, { epochMs, isSynchronised }: WallTime, repeats: number): AuditRecord {
  const { place, reader, user, result, reason, credential, duration } = decision;
  const card = shownCard(decision);
  return {
    version: VERSION,
    time: new Date(epochMs).toISOString(),
    synced: isSynchronised,
    door: place,
    reader,
    user,
    result,
    reason,
    type: credential,
    bits: card?.bits,
    card: card?.hex,
    facility: card?.facility,
    number: card?.number,
    seconds: duration === undefined ? undefined : duration / SECOND,
    repeats: repeats || undefined,
  };
}

/** The lines are on the disk once the promise resolves. */
export async function appendToAudit(folder: string, lines: string): Promise<void> {
  const [older, path] = auditPaths(folder);
  const size = await stat(path).then(
    (found) => found.size,
    () => 0,
  );
  const isFull = size + Buffer.byteLength(lines) > MOST_AUDIT_BYTES;
  if (isFull) await rename(path, older);
  if (size === 0) await mkdir(folder, { recursive: true });
  const isNew = isFull || size === 0;
  await syncing(path, "a+", async (file) => {
    // A power cut may have left half a line, which must not swallow the next.
    const lastByte = isNew ? "\n" : (await file.read(Buffer.alloc(1), 0, 1, size - 1)).buffer.toString();
    await file.appendFile(lastByte === "\n" ? lines : `\n${lines}`);
  });
  if (isNew) await syncFolder(folder);
}

export interface AuditContents {
  readonly records: readonly AuditRecord[];
  readonly unreadableLines: number;
}

/** Undefined for a line that a power cut or a later release left. */
function recordIn(line: string, schema: z.ZodMiniType<AuditRecord>): AuditRecord | undefined {
  try {
    return schema.parse(JSON.parse(line));
  } catch {
    return undefined;
  }
}

export function readAudit(folder: string): AuditContents {
  const schema = recordSchema();
  const lines = auditPaths(folder).flatMap(linesOf);
  const records = lines.flatMap((line) => recordIn(line, schema) ?? []);
  return { records, unreadableLines: lines.length - records.length };
}

/** Newest first, and a few at a time, so that rules run in between. */
export async function* readAuditBackwards(folder: string): AsyncGenerator<AuditRecord> {
  const schema = recordSchema();
  let lines = 0;
  for (const path of auditPaths(folder).reverse()) {
    const bytes = await readFile(path).catch((error: unknown) => {
      if (codeOf(error) === "ENOENT") return Buffer.alloc(0);
      throw error;
    });
    for (let end = bytes.length; end > 0; ) {
      const start = bytes.lastIndexOf("\n", end - 1);
      const record = end - start > 1 ? recordIn(bytes.toString("utf8", start + 1, end), schema) : undefined;
      if (record) yield record;
      if (++lines % LINES_PER_TURN === 0) await nextTurn();
      end = start;
    }
  }
}

function linesOf(path: string): string[] {
  try {
    return readFileSync(path, "utf8").split("\n").filter(Boolean);
  } catch (error) {
    if (codeOf(error) === "ENOENT") return [];
    throw new Error(`${path} cannot be read (${codeOf(error)}). Use sudo`);
  }
}
