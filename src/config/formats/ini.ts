import { safe, unsafe } from "ini";
import { isBlankOrComment, withoutTrailingComment } from "../../text/comments.ts";
import { BadInput } from "../../text/errors.ts";
import type { Report } from "../../text/report.ts";
import { quote } from "../../text/words.ts";
import type { Document, Entry, Section } from "../document.ts";
import { iniLines } from "./ini-lines.ts";

const CLOSING_QUOTES: Readonly<Record<string, string>> = { '"': '"', "'": "'", "“": "”", "‘": "’" };

export function readIni(source: string, report: Report): Document {
  const sections: Section[] = [];
  let entries: Entry[] | undefined;
  for (const parsed of iniLines(source)) {
    const { line } = parsed;
    if (parsed.type === "header") {
      const { title, isClosed, rest } = parsed;
      if (!isClosed) report.error(line, "the section's ] is missing", `Write ${quote(`[${title}]`)}.`);
      if (!isBlankOrComment(rest)) {
        report.error(
          line,
          `${quote(rest.trim())} follows the section's ]`,
          "Give it its own line, or start it with #.",
        );
      }
      entries = [];
      sections.push({ title, line, entries });
    } else if (parsed.type === "other") {
      report.error(line, `${quote(parsed.text)} is no [section], key = value or comment`, mend(parsed.text));
    } else if (entries) {
      entries.push({ key: parsed.key, value: report.attempt(line, () => readValue(parsed.value)), line });
    } else {
      report.error(line, `${quote(parsed.key)} stands before the first section`, "Put a [kind.name] line above it.");
    }
  }
  return sections;
}

function mend(text: string): string {
  if (text.startsWith("//")) return "Start a comment with #.";
  if (text.startsWith("```")) return "Remove this line, which came with the pasted text.";
  if (text.endsWith("]")) return "Start a section with [.";
  return "Write key = value, all on one line.";
}

function readValue(written: string): string {
  const text = written.trim();
  const closing = CLOSING_QUOTES[text.charAt(0)];
  if (closing === undefined) return withoutTrailingComment(text);
  let end = 1;
  while (end < text.length && text[end] !== closing) end += closing === '"' && text[end] === "\\" ? 2 : 1;
  if (end >= text.length || !isBlankOrComment(text.slice(end + 1))) {
    throw new BadInput(`the quotes in ${quote(text)} do not enclose the whole value`, "Quote all of it, or none.");
  }
  // Only double quotes know escapes. Left to `ini`, '007' would survive and '7' would become a number.
  return closing === '"' ? unsafe(text.slice(0, end + 1)) : text.slice(1, end);
}

export function writeIni(document: Document): string {
  const entryLine = ({ key, value = "" }: Entry): string => {
    const text = typeof value === "string" ? value : value.join(", ");
    const isPlain = safe(text) === text && !(text.charAt(0) in CLOSING_QUOTES);
    return `${key} = ${isPlain ? text : JSON.stringify(text)}\n`;
  };
  return document.map(({ title, entries }) => `[${title}]\n${entries.map(entryLine).join("")}`).join("\n");
}
