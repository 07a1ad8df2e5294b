import type { Node } from "jsonc-parser";
import type { Report } from "../../text/report.ts";
import { fold, quote } from "../../text/words.ts";
import { parseValue, type ValueType } from "../../values/value-type.ts";
import type { Entry } from "../document.ts";
import { type JsonProperty, type JsonTree, propertiesOf, rawValueOf } from "./json-tree.ts";

/** Names that DIYAC stopped reading, and that differ from today's only in letter case or not at all. */
const RETIRED_KEYS = [
  "timeOut",
  "bruteForceThresholdTime",
  "bruteForceThresholdAttempts",
  "bruteForceLockoutTime",
  "logFile",
  "allowedCards",
];

/** Looks values up in DIYAC's settings.json by dotted paths. Like DIYAC, it ignores keys that it does not know. */
export class DiyacSettings {
  readonly report: Report;
  private readonly tree: JsonTree;

  constructor(tree: JsonTree, report: Report) {
    this.tree = tree;
    this.report = report;
    for (const parent of [tree.root, this.find("inputHandling")?.node]) {
      for (const { key, line } of parent ? propertiesOf(tree, parent) : []) {
        if (RETIRED_KEYS.includes(key))
          report.warning(line, `${key} is a retired name, and is ignored as DIYAC ignores it`, "Remove it.");
      }
    }
  }

  find(path: string): JsonProperty | undefined {
    let found: JsonProperty | undefined;
    let parent: Node | undefined = this.tree.root;
    for (const step of path.split(".")) {
      const properties: JsonProperty[] = parent?.type === "object" ? propertiesOf(this.tree, parent) : [];
      found = properties.findLast(({ key }) => fold(key) === fold(step) && !RETIRED_KEYS.includes(key));
      parent = found?.node;
    }
    return found;
  }

  /** Its line or, where it is left out, that of the nearest object around it. */
  lineOf(path: string): number {
    return this.find(path)?.line ?? (path.includes(".") ? this.lineOf(path.slice(0, path.lastIndexOf("."))) : 1);
  }

  /** Undefined if it is left out or null. */
  text(path: string): string | undefined {
    const property = this.find(path);
    const raw = property && property.node.type !== "null" ? rawValueOf(this.tree, property, this.report) : undefined;
    return raw === undefined ? raw : String(raw).trim();
  }

  read<T>(path: string, type: ValueType<T>): T | undefined {
    const text = this.text(path);
    return text === undefined
      ? text
      : this.report.attempt(this.lineOf(path), () => parseValue(type, text, `${path} = ${quote(text)}`));
  }

  /** An array's items, or an object's keys. */
  names(path: string): string[] {
    const property = this.find(path);
    if (property?.node.type === "object") return propertiesOf(this.tree, property.node).map(({ key }) => key);
    return property?.node.type === "array"
      ? (property.node.children ?? []).flatMap((item) => this.tree.textOf(item) ?? [])
      : [];
  }

  /** A native key that comes of the setting at `path`; none if it has no value. */
  entry(path: string, key: string, value: string | number | undefined): Entry[] {
    return value === undefined || value === "" ? [] : [{ key, value: String(value), line: this.lineOf(path) }];
  }

  /** Tells of something that homewire does differently. */
  note(path: string, message: string, advice?: string): void {
    this.report.note(this.lineOf(path), message, advice);
  }
}
