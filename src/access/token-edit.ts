import * as fs from "node:fs";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { createScanner } from "jsonc-parser";
import { syncFolder } from "../text/durable.ts";
import { BadInput, codeOf, messageOf } from "../text/errors.ts";
import { readText } from "../text/read-text.ts";
import { elementsOf, MOST_TOKEN_MEBIBYTES } from "./token-file.ts";

/** Edits touch only the entry in question, so comments, layout and unknown fields stay as they are. */

const LOCK_PATIENCE_MS = 30_000;

export function withEntry(source: string, entry: object): string {
  const last = [...elementsOf(source)].at(-1);
  const text = JSON.stringify(entry);
  if (last) {
    // A comment at the end of the last entry's line stays on that line.
    const [tail = "", comma = "", comment = ""] = /^(?:[ \t]*(,))?([ \t]*\/\/.*)/.exec(source.slice(last.end)) ?? [];
    return `${source.slice(0, last.end)},${comment}\n  ${text}${comma}${source.slice(last.end + tail.length)}`;
  }
  const scanner = createScanner(source, true);
  scanner.scan();
  const inside = scanner.getPosition();
  return `${source.slice(0, inside)}\n  ${text}${source.slice(inside).replace(/^\]/, "\n]")}`;
}

/** `starts` are the offsets of the elements to drop. */
export function withoutEntries(source: string, starts: ReadonlySet<number>): string {
  let result = source;
  for (const { start, end } of [...elementsOf(source)].filter((element) => starts.has(element.start)).reverse()) {
    const [before, after] = [result.slice(0, start).replace(/\n?[ \t]*$/, ""), result.slice(end)];
    const ownComma = /^((?:\s|\/\/.*\n|\/\*[\s\S]*?\*\/)*),/.exec(after);
    // The last entry has no comma of its own, so the one before it goes.
    result = ownComma
      ? join(before, `${ownComma[1]}${after.slice(ownComma[0].length)}`)
      : join(before.replace(/\},$/, "}"), after);
  }
  return result;
}

/** Nothing is pulled up into a line comment, and no comment is pulled up beside another entry. */
function join(before: string, after: string): string {
  const endsInComment = before.slice(before.lastIndexOf("\n") + 1).includes("//");
  const needsBreak = /^[ \t]*\/[/*]/.test(after) || (endsInComment && !after.startsWith("\n"));
  return `${before}${needsBreak ? "\n" : ""}${after}`;
}

async function claim(draft: string): Promise<number> {
  for (let waited = 0; ; waited += 50) {
    try {
      return fs.openSync(draft, "wx", 0o600);
    } catch (error) {
      if (codeOf(error) !== "EEXIST") {
        throw new BadInput(
          `the file cannot be written (${messageOf(error)})`,
          "Use sudo, and check that its folder exists.",
        );
      }
      if (waited >= LOCK_PATIENCE_MS) throw new BadInput("another edit is under way", `If not, remove ${draft}.`);
      await sleep(50);
    }
  }
}

/**
 * Replaces the file in one step, keeping its owner and mode; a new one gets the owner of `likePath`.
 * The draft doubles as a lock, so that two edits cannot lose each other. An undefined result changes nothing.
 */
export async function editTokenFile(
  link: string,
  likePath: string,
  edit: (source: string) => string | undefined,
): Promise<boolean> {
  const path = fs.existsSync(link) ? fs.realpathSync(link) : link;
  const draft = `${path}.lock`;
  const descriptor = await claim(draft);
  let isReplaced = false;
  try {
    const exists = fs.existsSync(path);
    const text = edit(exists ? readText(path, MOST_TOKEN_MEBIBYTES) : "[]\n");
    if (text === undefined) return false;
    const { uid, gid, mode } = fs.statSync(exists ? path : likePath);
    const hasCrlf = exists && fs.readFileSync(path).includes("\r\n");
    fs.writeFileSync(descriptor, hasCrlf ? text.replace(/\r?\n/g, "\r\n") : text);
    if (process.getuid?.() === 0) fs.fchownSync(descriptor, uid, gid);
    fs.fchmodSync(descriptor, exists ? mode : 0o640);
    fs.fsyncSync(descriptor);
    fs.renameSync(draft, path);
    isReplaced = true;
    await syncFolder(dirname(path));
    return true;
  } finally {
    fs.closeSync(descriptor);
    if (!isReplaced) fs.rmSync(draft, { force: true });
  }
}
