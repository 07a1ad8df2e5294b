import { isUtf8 } from "node:buffer";
import { closeSync, openSync, readSync } from "node:fs";
import { readFile, stat } from "node:fs/promises";
import { BadInput, codeOf, messageOf } from "./errors.ts";

const CHUNK_BYTES = 64 * 1024;

/** Reads a file however an editor saved it. Lines of the result end in `\n`. */
export function readText(path: string, mostMebibytes: number): string {
  return decodeText(readBytes(path, mostMebibytes));
}

/** The same for a regular file, without blocking. */
export async function readTextInBackground(path: string, mostMebibytes: number): Promise<string> {
  const explain = (error: unknown): never => {
    throw explainUnreadable(error);
  };
  if ((await stat(path).catch(explain)).size > mostMebibytes * 2 ** 20) throw tooLarge(mostMebibytes);
  return decodeText(await readFile(path).catch(explain));
}

export function decodeText(bytes: Buffer): string {
  const text = decode(bytes);
  if (text.includes("\0")) {
    throw new BadInput("this is not a text file: it holds NUL bytes", "Save it as UTF-8 text.");
  }
  // Files joined with `cat` carry byte-order marks in the middle too.
  return text.replaceAll("\ufeff", "").replace(/\r+\n|\r/g, "\n");
}

function decode(bytes: Buffer): string {
  const [first, second] = bytes;
  if (bytes.length % 2 === 0) {
    if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return bytes.toString("utf16le");
    if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) {
      return Buffer.from(bytes).swap16().toString("utf16le");
    }
  }
  if (isUtf8(bytes)) return bytes.toString("utf8");
  // A second editor may have added Latin-1 lines to a UTF-8 file.
  return bytes.toString("latin1").replace(/[^\r\n]+/g, (line) => {
    const lineBytes = Buffer.from(line, "latin1");
    return isUtf8(lineBytes) ? lineBytes.toString("utf8") : line;
  });
}

/** Reads in chunks, because a pipe or a device does not know its size. */
function readBytes(path: string, mostMebibytes: number): Buffer {
  const chunks: Buffer[] = [];
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    for (let total = 0; total <= mostMebibytes * 2 ** 20; ) {
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      const size = readSync(descriptor, chunk);
      if (size === 0) return Buffer.concat(chunks);
      chunks.push(chunk.subarray(0, size));
      total += size;
    }
  } catch (error) {
    throw explainUnreadable(error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  throw tooLarge(mostMebibytes);
}

function tooLarge(mostMebibytes: number): BadInput {
  return new BadInput(
    `the file is larger than the limit of ${mostMebibytes} MiB`,
    "Check that this is the right file.",
  );
}

function explainUnreadable(error: unknown): BadInput {
  switch (codeOf(error)) {
    case "ENOENT":
      return new BadInput("there is no such file", "Check the path.");
    case "EISDIR":
      return new BadInput("this is a folder", "Name a file in it.");
    case "EACCES":
      return new BadInput("this user may not read the file", "Use sudo, or change the file's permissions.");
    default:
      return new BadInput(`the file cannot be read (${messageOf(error)})`);
  }
}
