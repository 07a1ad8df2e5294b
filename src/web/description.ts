import type { Config } from "../config/config.ts";
import type { CommandSyntax } from "../engine/command.ts";
import { type House, influenceOf, type Kind, pinsOf, type Thing } from "../engine/kind.ts";
import { keypadOptions, LETTER_KEYS, layoutOf } from "../inputs/keypad/options.ts";
import { isRemote } from "../inputs/remote/options.ts";
import { passedEvents } from "../inputs/remote/tidings.ts";
import { formatPin } from "../values/pin.ts";
import type { ArgumentDescription, HouseDescription, KindDescription, ThingDescription } from "./api-types.ts";
import { tipsFor } from "./tips.ts";

/** The kinds' definitions as data, from which the page makes its controls. */

function describeArguments({ arguments: options = {} }: CommandSyntax): ArgumentDescription[] {
  return Object.entries(options).map(([name, { type, description, required }]) => ({
    name,
    description,
    isRequired: required,
    type: type.name,
    expected: type.expected,
    // A type that is only keywords is named by them.
    choices: /^`[a-z\d_]+`(, `[a-z\d_]+`)*$/.test(type.name) ? type.name.replaceAll("`", "").split(", ") : undefined,
  }));
}

function describeKind(kind: Kind): KindDescription {
  const { summary, states = [], events = {}, measure, lineStates, commands = {}, mirrors = kind } = kind;
  return {
    name: mirrors.name,
    isRemote: isRemote(kind),
    role: mirrors.role,
    summary,
    states,
    events: isRemote(kind) ? passedEvents(kind) : Object.keys(events),
    measure,
    lineStates,
    commands: Object.entries(commands).map(([command, syntax]) => ({
      name: command,
      description: syntax.description,
      arguments: describeArguments(syntax),
    })),
  };
}

/** No other option is sent: some are secrets. */
function linksOf({ kind, options }: Thing): ThingDescription["links"] {
  const keys = Object.keys(kind.options).filter((key) => kind.options[key]?.type.refersTo && options[key]);
  return Object.fromEntries(keys.map((key) => [key, [options[key]].flat().map(String)]));
}

function lettersOf(id: string, house: House): string | undefined {
  const keypad = house.getAs(keypadOptions, id);
  return keypad && [...LETTER_KEYS].filter((key) => layoutOf(keypad.options).join("").includes(key)).join("");
}

export function describeHouse({ house, service }: Config, release: string, isSimulated: boolean): HouseDescription {
  const holders = new Map(
    house.things.flatMap((rule) => influenceOf(rule).holds?.map((id) => [id, rule.id] as const) ?? []),
  );
  const kinds = [...new Set(house.things.map(({ kind }) => kind))];
  return {
    name: service.name,
    release,
    isSimulated,
    kinds: kinds.map(describeKind),
    things: house.things.map((thing) => ({
      id: thing.id,
      kind: kinds.indexOf(thing.kind),
      pins: pinsOf(thing).map(formatPin),
      links: linksOf(thing),
      letters: lettersOf(thing.id, house),
      heldBy: holders.get(thing.id),
    })),
    tips: isSimulated ? tipsFor(house) : [],
  };
}
