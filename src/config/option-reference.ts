import { commandUsage } from "../engine/command.ts";
import type { Kind } from "../engine/kind.ts";
import { mqttSection } from "../mqtt/settings.ts";
import { webSection } from "../web/section.ts";
import { KINDS } from "./all-kinds.ts";
import { chipSection, logSection, type SectionType, serviceSection } from "./settings.ts";

const INTRODUCTION = `<!-- Generated from the definitions in src by \`npm run docs\`. -->

# Option reference

Every section, key, state, event and command. [Configuration](configuration.md) explains how values are written.`;

const code = (text: string): string => `\`${text}\``;

function table(heads: readonly string[], rows: readonly (readonly string[])[]): string[] {
  if (rows.length === 0) return [];
  return [[heads, heads.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n")];
}

function describeSection(title: string, { summary, options }: SectionType): string[] {
  const rows = Object.entries(options).map(([key, option]) => [
    code(key),
    option.type.name,
    option.required ? "required" : ((option.default && code(option.default)) ?? ""),
    option.description,
  ]);
  return [`## ${code(`[${title}]`)}`, summary, ...table(["key", "value", "default", "meaning"], rows)];
}

function describeKind(kind: Kind): string[] {
  const events = Object.entries(kind.events ?? {}).map(([name, meaning]) => [code(name), meaning]);
  const commands = Object.entries(kind.commands ?? {}).map(([name, syntax]) => [
    code(commandUsage(name, syntax)),
    syntax.description,
  ]);
  return [
    ...describeSection(kind.isSingleton ? kind.name : `${kind.name}.NAME`, kind),
    ...(kind.states ? [`States: ${kind.states.map(code).join(", ")}.`] : []),
    ...table(["event", "when"], events),
    ...table(["command", "effect"], commands),
  ];
}

/** As Markdown. */
export function optionReference(): string {
  const blocks = [
    INTRODUCTION,
    ...KINDS.flatMap(describeKind),
    ...describeSection(`${chipSection.name}.NAME`, chipSection),
    ...[serviceSection, logSection, mqttSection, webSection].flatMap((type) => describeSection(type.name, type)),
  ];
  return `${blocks.join("\n\n")}\n`;
}
