import { join } from "node:path";
import { expect, it } from "vitest";
import { decodeText, readText } from "../../src/text/read-text.ts";
import { scratchFolder } from "../support/project.ts";

const TEXT = "[light.küche]\npin = 12\n";
const utf16 = (text) => Buffer.from(text, "utf16le");

it.for([
  ["UTF-8 with a BOM", Buffer.from(`\ufeff${TEXT}`)],
  ["UTF-16LE with a BOM", utf16(`\ufeff${TEXT}`)],
  ["UTF-16BE with a BOM", utf16(`\ufeff${TEXT}`).swap16()],
  ["UTF-16LE", utf16(TEXT)],
  ["UTF-16BE", utf16(TEXT).swap16()],
  ["Latin-1", Buffer.from(TEXT, "latin1")],
  ["CRLF", Buffer.from(TEXT.replaceAll("\n", "\r\n"))],
  ["CR", Buffer.from(TEXT.replaceAll("\n", "\r"))],
])("reads %s", ([, bytes]) => {
  expect(decodeText(bytes)).toBe(TEXT);
});

it("reads a UTF-8 file to which Latin-1 lines were added", () => {
  expect(decodeText(Buffer.concat([Buffer.from(TEXT), Buffer.from(TEXT, "latin1")]))).toBe(TEXT + TEXT);
});

it("refuses what is no text, too large, endless, missing or a folder", () => {
  const folder = scratchFolder({ nuls: "[service]\0\0\0", large: "#".repeat(2 ** 20 + 1), full: "#".repeat(2 ** 20) });
  expect(() => readText(join(folder, "nuls"), 1)).toThrow("NUL bytes");
  expect(() => readText(join(folder, "large"), 1)).toThrow("limit of 1 MiB");
  expect(readText(join(folder, "full"), 1)).toHaveLength(2 ** 20);
  expect(() => readText("/dev/zero", 1)).toThrow("limit of 1 MiB");
  expect(() => readText(join(folder, "absent"), 1)).toThrow("no such file");
  expect(() => readText(folder, 1)).toThrow("is a folder");
});
