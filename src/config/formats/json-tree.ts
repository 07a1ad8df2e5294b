import { createScanner, type Node, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import type { Report } from "../../text/report.ts";
import { quote } from "../../text/words.ts";
import type { RawValue } from "../../values/value-type.ts";

export const DEEPEST_NESTING = 16;

const SYNTAX_FIXES: Readonly<Record<string, string>> = {
  InvalidSymbol: "Put keys and text in straight double quotes, and start comments with //.",
  CommaExpected: "Add a comma before it.",
  ColonExpected: "Put a colon between the key and its value.",
  ValueExpected: "Add the value.",
  PropertyNameExpected: "Write a key in double quotes here.",
  CloseBraceExpected: "Add the missing }.",
  CloseBracketExpected: "Add the missing ].",
  EndOfFileExpected: "Remove it, or the } too many above it.",
  UnexpectedEndOfString: "Add the closing quote.",
  UnexpectedEndOfComment: "Close the comment with */.",
  InvalidEscapeCharacter: String.raw`Write a backslash as \\.`,
};

export interface JsonTree {
  readonly root: Node;
  lineOf(node: Pick<Node, "offset">): number;
  /** A scalar as text. In a secret excerpt, a number is exactly as written. */
  textOf(node: Node): string | undefined;
}

export interface JsonProperty {
  readonly key: string;
  readonly node: Node;
  readonly line: number;
}

interface Excerpt {
  /** The line of the file on which `source` starts. */
  readonly firstLine?: number;
  /** Messages must not repeat any of it. */
  readonly isSecret?: boolean;
}

/** The first characters of the first two tokens: `{"` for an object with keys, `[{` for a list of objects. */
export function openingOf(source: string): string {
  const scanner = createScanner(source, true);
  const next = (): string => {
    scanner.scan();
    return source.charAt(scanner.getTokenOffset());
  };
  return next() + next();
}

export function propertiesOf(tree: JsonTree, object: Node): JsonProperty[] {
  return (object.type === "object" ? (object.children ?? []) : []).flatMap(({ children: [name, node] = [] }) =>
    name && node ? [{ key: String(name.value).trim(), node, line: tree.lineOf(name) }] : [],
  );
}

export function rawValueOf(tree: JsonTree, { key, node, line }: JsonProperty, report: Report): RawValue | undefined {
  const texts = (node.type === "array" ? (node.children ?? []) : [node]).map(tree.textOf);
  if (texts.every((text) => text !== undefined)) return node.type === "array" ? texts : texts[0];
  const found = node.type === "null" ? "null" : "a nested value";
  report.error(line, `${quote(key)} holds ${found}`, "Give text, a number or a list of them, or remove the key.");
  return undefined;
}

/** JSON with comments and trailing commas, and with the positions and repeated keys that JSON.parse loses. */
export function readJsonTree(
  source: string,
  report: Report,
  { firstLine = 1, isSecret }: Excerpt = {},
): JsonTree | undefined {
  const lineOf = lineFinder(source, firstLine);
  const tooDeep = findTooDeep(source);
  if (tooDeep !== undefined) {
    const message = `brackets nest deeper than the limit of ${DEEPEST_NESTING}`;
    report.error(lineOf({ offset: tooDeep }), message, "Check that this is the right file.");
    return undefined;
  }
  const errors: ParseError[] = [];
  const root = parseTree(source, errors, { allowTrailingComma: true });
  let reportedLine = 0;
  for (const error of errors) {
    const line = lineOf(error);
    // The first error on a line is the cause of the others.
    if (line === reportedLine) continue;
    reportedLine = line;
    const found = error.length > 0 ? quote(source.slice(error.offset, error.offset + error.length)) : "the end";
    const hasLeadingZero = /^0\d/.test(source.slice(error.offset - 1, error.offset + 1));
    const fix = hasLeadingZero
      ? "A number cannot start with 0: put it in quotes."
      : SYNTAX_FIXES[printParseErrorCode(error.error)];
    report.error(line, `the JSON is broken${isSecret ? "" : ` at ${found}`}`, fix);
  }
  if (!root || errors.length > 0) return undefined;
  const textOf = ({ type, value, offset, length }: Node): string | undefined => {
    if (type === "string") return String(value);
    if (type !== "number" && type !== "boolean") return undefined;
    return isSecret ? source.slice(offset, offset + length) : String(value);
  };
  return { root, lineOf, textOf };
}

/** The parser recurses, so depth is measured before it runs. Only a bracket of the same shape closes one. */
function findTooDeep(source: string): number | undefined {
  const scanner = createScanner(source, true);
  const closers: string[] = [];
  for (scanner.scan(); scanner.getTokenOffset() < source.length; scanner.scan()) {
    const mark = source[scanner.getTokenOffset()];
    if (mark === "{" || mark === "[") closers.push(mark === "{" ? "}" : "]");
    else if (mark === closers.at(-1)) closers.pop();
    if (closers.length > DEEPEST_NESTING) return scanner.getTokenOffset();
  }
  return undefined;
}

function lineFinder(source: string, firstLine: number): JsonTree["lineOf"] {
  const breaks = Array.from(source.matchAll(/\n/g), (match) => match.index);
  return ({ offset }) => {
    let [low, high] = [0, breaks.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((breaks[middle] as number) < offset) low = middle + 1;
      else high = middle;
    }
    return low + firstLine;
  };
}
