import type { Report } from "../../text/report.ts";
import { fold, quote } from "../../text/words.ts";
import type { Document, Section } from "../document.ts";
import { SINGLETONS } from "../sections.ts";
import { type JsonProperty, type JsonTree, propertiesOf, rawValueOf } from "./json-tree.ts";

/** `{"light": {"hall": {…}}}`, `{"light.hall": {…}}` and `{"service": {…}}` each make one section. */
export function readJson(tree: JsonTree, report: Report): Document {
  function holdsObject({ node, line }: JsonProperty, title: string, example: string): boolean {
    if (node.type !== "object") report.error(line, `${quote(title)} must hold an object`, `Write ${example}.`);
    return node.type === "object";
  }

  function readSection(property: JsonProperty, title: string): Section[] {
    if (!holdsObject(property, title, '{"KIND": {"NAME": {"KEY": VALUE}}}')) return [];
    const entries = propertiesOf(tree, property.node).map((entry) => ({
      ...entry,
      value: rawValueOf(tree, entry, report),
    }));
    return [{ title, line: property.line, entries }];
  }

  const firstLines = new Map<string, number>();
  return propertiesOf(tree, tree.root).flatMap((top) => {
    const kind = fold(top.key);
    if (kind === "$schema") return [];
    if (kind.includes(".") || SINGLETONS.some(({ name }) => name === kind)) return readSection(top, top.key);
    const first = firstLines.get(kind);
    if (first !== undefined) report.error(top.line, `${quote(kind)} is already on line ${first}`, "Merge the two.");
    firstLines.set(kind, first ?? top.line);
    if (!holdsObject(top, top.key, '{"KIND": {"NAME": {…}}}')) return [];
    const named = propertiesOf(tree, top.node);
    // With no object inside, it is a misspelt singleton or a thing without its name: the checker tells which.
    if (named.length > 0 && named.every(({ node }) => node.type !== "object")) return readSection(top, top.key);
    return named.flatMap((thing) => readSection(thing, `${top.key}.${thing.key}`));
  });
}
