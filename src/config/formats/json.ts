import type { Node } from "jsonc-parser";
import type { Report } from "../../text/report.ts";
import { fold, quote } from "../../text/words.ts";
import type { RawValue } from "../../values/value-type.ts";
import type { Document, Section } from "../document.ts";
import { SINGLETONS } from "../settings.ts";
import type { JsonTree } from "./json-tree.ts";

interface Property {
  readonly key: string;
  readonly node: Node;
  readonly line: number;
}

/** `{"light": {"hall": {…}}}`, `{"light.hall": {…}}` and `{"service": {…}}` each make one section. */
export function readJson(tree: JsonTree, report: Report): Document {
  function propertiesOf(object: Node): Property[] {
    return (object.children ?? []).flatMap(({ children: [name, node] = [] }) =>
      name && node ? [{ key: String(name.value).trim(), node, line: tree.lineOf(name) }] : [],
    );
  }

  function holdsObject({ node, line }: Property, title: string, example: string): boolean {
    if (node.type !== "object") report.error(line, `${quote(title)} must hold an object`, `Write ${example}.`);
    return node.type === "object";
  }

  function readValue({ key, node, line }: Property): RawValue | undefined {
    const texts = (node.type === "array" ? (node.children ?? []) : [node]).map(tree.textOf);
    if (texts.every((text) => text !== undefined)) return node.type === "array" ? texts : texts[0];
    const found = node.type === "null" ? "null" : "a nested value";
    report.error(line, `${quote(key)} holds ${found}`, "Give text, a number or a list of them, or remove the key.");
    return undefined;
  }

  function readSection(property: Property, title: string): Section[] {
    if (!holdsObject(property, title, '{"KIND": {"NAME": {"KEY": VALUE}}}')) return [];
    const entries = propertiesOf(property.node).map((entry) => ({ ...entry, value: readValue(entry) }));
    return [{ title, line: property.line, entries }];
  }

  const firstLines = new Map<string, number>();
  return propertiesOf(tree.root).flatMap((top) => {
    const kind = fold(top.key);
    if (kind === "$schema") return [];
    if (kind.includes(".") || SINGLETONS.some(({ name }) => name === kind)) return readSection(top, top.key);
    const first = firstLines.get(kind);
    if (first !== undefined) report.error(top.line, `${quote(kind)} is already on line ${first}`, "Merge the two.");
    firstLines.set(kind, first ?? top.line);
    if (!holdsObject(top, top.key, '{"KIND": {"NAME": {…}}}')) return [];
    const named = propertiesOf(top.node);
    // With no object inside, it is a misspelt singleton or a thing without its name: the checker tells which.
    if (named.length > 0 && named.every(({ node }) => node.type !== "object")) return readSection(top, top.key);
    return named.flatMap((thing) => readSection(thing, `${top.key}.${thing.key}`));
  });
}
