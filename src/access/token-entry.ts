import type { Node } from "jsonc-parser";
import { moment } from "../calendar/moment.ts";
import { weeklyHours } from "../calendar/weekly-hours.ts";
import { type JsonProperty, type JsonTree, propertiesOf, rawValueOf } from "../config/formats/json-tree.ts";
import { LONGEST_CODE } from "../inputs/code-entry.ts";
import type { Token } from "../rules/access/token.ts";
import type { Report } from "../text/report.ts";
import { fold, nearest, quote } from "../text/words.ts";
import { text, yesOrNo } from "../values/keywords.ts";
import { reference } from "../values/names.ts";
import { wholeNumber } from "../values/quantities.ts";
import { list, parseValue, type ValueType } from "../values/value-type.ts";
import { fingerprint, recipeOf } from "./code-hash.ts";

/** One object of the token file. No message here repeats a `token` or `hash`, since messages reach the log. */

const anyText = text("text");
const doorList = list(reference("door"));
const idNumber = wholeNumber(0, Number.MAX_SAFE_INTEGER);
const useCount = wholeNumber(0, 1e9);
const RESTRICTIONS = ["doors", "hours", "from", "until", "uses", "duress", "disarm"];
const KNOWN_FIELDS = ["token", "value", "type", "user", "id", "hash", "facility", "number", ...RESTRICTIONS];

export type Secret =
  | { readonly type: "card"; readonly hex: string }
  | { readonly type: "card"; readonly facility: number; readonly number: number }
  | { readonly type: "code"; readonly code: string }
  | { readonly type: "code"; readonly hash: string };

export interface TokenEntry {
  readonly line: number;
  /** Its offset in the file. */
  readonly start: number;
  readonly secret: Secret;
  readonly token: Token;
  /** Its restrictions as they are written. */
  readonly limits: Readonly<Record<string, string>>;
}

class Fields {
  readonly line: number;
  readonly report: Report;
  private readonly tree: JsonTree;
  private readonly byKey = new Map<string, JsonProperty>();

  constructor(tree: JsonTree, report: Report) {
    this.line = tree.lineOf(tree.root);
    this.report = report;
    this.tree = tree;
    for (const property of propertiesOf(tree, tree.root)) {
      const key = fold(property.key);
      const meant = KNOWN_FIELDS.includes(key) ? undefined : nearest(key, RESTRICTIONS);
      if (meant && !/\d/.test(key)) report.warning(property.line, `${quote(key)} is ignored`, `Did you mean ${meant}?`);
      if (this.byKey.has(key) && KNOWN_FIELDS.includes(key))
        report.error(property.line, `${key} is given twice`, "Remove one.");
      if (property.node.type !== "null") this.byKey.set(key, property);
    }
  }

  node(key: string): Node | undefined {
    return this.byKey.get(key)?.node;
  }

  lineOf(key: string): number {
    return this.byKey.get(key)?.line ?? this.line;
  }

  /** Undefined if it is absent or empty. */
  text(key: string): string | undefined {
    const property = this.byKey.get(key);
    return (property && String(rawValueOf(this.tree, property, this.report) ?? "").trim()) || undefined;
  }

  read<T>(key: string, type: ValueType<T>): T | undefined {
    const property = this.byKey.get(key);
    const raw = property && rawValueOf(this.tree, property, this.report);
    return raw === undefined
      ? raw
      : this.report.attempt(this.lineOf(key), () => parseValue(type, raw, `${key} = ${quote(String(raw))}`));
  }

  ignore(key: string, problem: string, fix: string): undefined {
    this.report.warning(this.lineOf(key), `this entry is ignored: ${problem}`, fix);
    return undefined;
  }

  refuse(key: string, problem: string, fix: string): undefined {
    this.report.error(this.lineOf(key), problem, fix);
    return undefined;
  }
}

function readWrittenToken(fields: Fields, key: string, type: "card" | "code"): Secret | undefined {
  const form = fields.node(key)?.type;
  const written = (fields.text(key) ?? "").replaceAll(":", "").toUpperCase();
  if (form !== "string" && !(form === "number" && /^\d+$/.test(written))) {
    return fields.refuse(
      key,
      "the token is neither text nor plain digits",
      "Put it in quotes, exactly as it is typed.",
    );
  }
  if (form === "number") {
    const problem = "the token is a JSON number, which cannot start with 0, and is taken exactly as written";
    fields.report.warning(fields.lineOf(key), problem, "Put it in quotes, with any zeros that it has lost.");
  }
  if (written === "") return fields.ignore(key, "its token is empty", "Give one, or remove the entry.");
  if (type === "card") {
    if (/^[\dA-F]+$/.test(written) && written.length % 2 === 1)
      return fields.ignore(key, "its card has an odd number of digits", "Look for a lost 0.");
    return /^[\dA-F]+$/.test(written)
      ? { type, hex: written }
      : fields.ignore(key, "its card is not hex", "Use only 0-9, A-F and colons.");
  }
  if (/^[\d*#]+$/.test(written) && written.length <= LONGEST_CODE) return { type, code: written };
  return fields.ignore(key, "its code cannot be typed on a keypad", `Use up to ${LONGEST_CODE} digits.`);
}

function readSecret(fields: Fields): Secret | undefined {
  // `value` is DIYAC's older name for `token`, and wins as it does there.
  const tokenKey = ["value", "token"].find((key) => fields.node(key));
  const [form, second] = [
    tokenKey,
    fields.node("hash") && "hash",
    (fields.node("facility") ?? fields.node("number")) && "number",
  ].filter(Boolean);
  if (!form) return fields.ignore("token", "it has no token", "Give one, or remove the entry.");
  if (second) return fields.refuse(second, `it has both ${form} and ${second}`, "Keep one, or make two entries.");

  const implied = { hash: "code", number: "card" }[form];
  const type = fold(fields.text("type") ?? implied ?? "");
  if (type === "") return fields.refuse("type", "the type is missing", 'Add "type": "card" or "type": "code".');
  if (type !== "card" && type !== "code")
    return fields.ignore("type", "its type is neither card nor code", "Correct it.");
  if (implied && implied !== type)
    return fields.refuse("type", `only a ${implied} can have a ${form}`, "Correct the type.");
  if (form === "hash") {
    const hash = fields.text("hash") ?? "";
    return recipeOf(hash)
      ? { type: "code", hash }
      : fields.refuse("hash", "the hash is damaged", "Make it with homewire token add.");
  }
  if (form !== "number") return readWrittenToken(fields, form, type);
  if (!fields.node("facility") || !fields.node("number")) {
    return fields.refuse("number", "facility and number go together", "Give both, as the log shows them.");
  }
  return {
    type: "card",
    facility: fields.read("facility", idNumber) ?? -1,
    number: fields.read("number", idNumber) ?? -1,
  };
}

function readDoors(fields: Fields, knownDoors: readonly string[] | undefined): string[] | undefined {
  if (fields.node("doors")?.children?.length === 0) return [];
  const doors = fields.read("doors", doorList)?.map((name) => (name.includes(".") ? name : `door.${name}`));
  for (const id of doors?.filter((door) => knownDoors?.includes(door) === false) ?? []) {
    fields.report.warning(
      fields.lineOf("doors"),
      `this config has no ${id}`,
      "Correct it, unless it is on another board.",
    );
  }
  return doors;
}

/** Undefined for an entry that is ignored or has errors. */
export function readTokenEntry(
  tree: JsonTree,
  start: number,
  knownDoors: readonly string[] | undefined,
  report: Report,
): TokenEntry | undefined {
  const fields = new Fields(tree, report);
  const secret = readSecret(fields);
  if (!secret) return undefined;
  const user = fields.text("user")?.normalize("NFC");
  const most = fields.read("uses", useCount);
  const usesKey = (): string => fields.read("id", anyText) ?? fingerprint(JSON.stringify([user, secret]));
  const token: Token = {
    user,
    doors: readDoors(fields, knownDoors),
    hours: fields.read("hours", weeklyHours),
    from: fields.read("from", moment),
    until: fields.read("until", moment),
    uses: most === undefined ? undefined : { most, key: `token ${usesKey()}` },
    duress: fields.read("duress", yesOrNo),
    disarm: fields.read("disarm", yesOrNo),
  };
  if (token.from && token.until && token.from.ms >= token.until.endMs)
    report.warning(fields.lineOf("until"), "it ends before it begins, so it never opens", "Check from and until.");
  const limited = report.errors > 0 ? [] : RESTRICTIONS.filter((key) => fields.node(key));
  return {
    line: fields.line,
    start,
    secret,
    token,
    limits: Object.fromEntries(limited.map((key) => [key, fields.text(key) ?? ""])),
  };
}
