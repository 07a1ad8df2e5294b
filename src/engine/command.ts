import { BadInput } from "../text/errors.ts";
import { fold, quote, suggest } from "../text/words.ts";
import { parseValue } from "../values/value-type.ts";
import type { OptionSet } from "./options.ts";

/** Its arguments are further fields, named as in its syntax. */
export interface Command {
  readonly name: string;
  /** The change that it makes is too regular to be worth a line in the log. */
  readonly isRoutine?: boolean;
  /** As a user wrote it, for recordings and other boards. */
  readonly words?: readonly string[];
}

/** What the network may do only where the config allows it. */
export const PERMISSIONS = ["unlock", "disarm"] as const;
export type Permission = (typeof PERMISSIONS)[number];

export interface CommandSyntax {
  readonly description: string;
  readonly needs?: Permission;
  /** In the order in which they are written. */
  readonly arguments?: OptionSet;
  /** Its one argument may be several words. */
  readonly takesRest?: boolean;
}

export type CommandSet = Readonly<Record<string, CommandSyntax>>;

export function commandUsage(name: string, syntax: CommandSyntax): string {
  const placeholders = Object.entries(syntax.arguments ?? {}).map(([key, option]) =>
    option.required ? key.toUpperCase() : `[${key.toUpperCase()}]`,
  );
  return [name, ...placeholders].join(" ");
}

/** Reads words such as `pulse 500ms`, addressed to the thing `id`. */
export function parseCommand(id: string, commands: CommandSet, words: readonly string[]): Command {
  const [word = "", ...rest] = words;
  const name = fold(word);
  const known = Object.keys(commands);
  if (known.length === 0) throw new BadInput(`${id} takes no commands`, "Name an output.");
  const syntax = known.includes(name) ? commands[name] : undefined;
  if (!syntax) throw new BadInput(`${id} has no command ${quote(word)}`, suggest(name, known));

  const parameters = Object.entries(syntax.arguments ?? {});
  const values = syntax.takesRest && rest.length > 0 ? [rest.join(" ")] : rest;
  const fewest = parameters.filter(([, option]) => option.required).length;
  if (values.length < fewest || values.length > parameters.length) {
    throw new BadInput(`${quote(words.join(" "))} has the wrong arguments`, `Write ${commandUsage(name, syntax)}.`);
  }
  const fields = parameters
    .slice(0, values.length)
    .map(([key, option], index) => [key, parseValue(option.type, values[index] ?? "")]);
  return { ...Object.fromEntries(fields), name, words };
}
