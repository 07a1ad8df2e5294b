import { type Command, commandUsage, parseCommand } from "../engine/command.ts";
import type { Thing } from "../engine/kind.ts";
import { BadInput } from "../text/errors.ts";
import { fold, orList } from "../text/words.ts";
import { FULL_BRIGHTNESS, objectIn } from "./state-payload.ts";

const LONGEST_CODE = 64;
/** Home Assistant's default lengths are 2 s and 10 s. */
const LONGEST_FLASH_SECONDS = 60;

export interface Order {
  readonly commands: readonly Command[];
  readonly code: string | undefined;
}

type Fields = NonNullable<ReturnType<typeof objectIn>>;

/** A light's command in Home Assistant's JSON schema. */
function lightLines({ state, brightness, transition, flash }: Fields, { kind }: Thing, level: number): string[] {
  const word = typeof state === "string" ? fold(state) : undefined;
  const fades = typeof transition === "number" && kind.commands?.set?.arguments?.fade !== undefined;
  const set = (share: number): string => `set ${Number((share * 100).toFixed(2))}%${fades ? ` ${transition}s` : ""}`;
  if (word === "off") return [fades ? set(0) : word];
  if (word === "toggle") return [word];
  if (word !== "on" && state !== undefined) return [];
  if (typeof flash === "number") return [`pulse ${Math.min(flash, LONGEST_FLASH_SECONDS)}s`];
  if (brightness !== undefined) return typeof brightness === "number" ? [set(brightness / FULL_BRIGHTNESS)] : [];
  return word === undefined ? [] : [fades ? set(level) : word];
}

/** A part that is no byte makes it no colour, which the command then refuses. */
function colourLines({ color, state }: Fields, { kind }: Thing): string[] {
  if (color === undefined || !kind.commands?.colour || (typeof state === "string" && fold(state) === "off")) return [];
  const { r, g, b } = Object(color) as Fields;
  const inHex = (part: unknown): string => (Number.isInteger(part) ? Number(part).toString(16).padStart(2, "0") : "?");
  return [`colour ${[r, g, b].map(inHex).join("")}`];
}

function linesOf(payload: string, fields: Fields | undefined, thing: Thing, level: number): string[] {
  if (!fields) return [/^\d+(\.\d+)?$/.test(payload) ? `set ${payload}%` : payload];
  const written = fields.action ?? fields.command;
  return typeof written === "string" ? [written] : [...colourLines(fields, thing), ...lightLines(fields, thing, level)];
}

/**
 * Reads the words of `homewire do`, or a payload of Home Assistant's. `level` is the one at which the thing comes on.
 * Throws BadInput that repeats nothing of the payload, since a code may be anywhere in it.
 */
export function readOrder(payload: string, thing: Thing, level: number): Order {
  const { id, kind } = thing;
  const { commands: syntaxes = {} } = kind;
  const fields = objectIn(payload);
  const code = fields?.code ?? "";
  if (typeof code !== "string" || code.length > LONGEST_CODE)
    throw new BadInput("its code is no text, or too long", `Put it in quotes, with up to ${LONGEST_CODE} characters.`);
  try {
    const lines = linesOf(payload.trim(), fields, thing, level);
    const commands = lines.map((line) => parseCommand(id, syntaxes, line.trim().split(/\s+/)));
    if (commands.length > 0) return { commands, code: code || undefined };
  } catch (error) {
    if (!(error instanceof BadInput)) throw error;
  }
  const usages = Object.entries(syntaxes).map(([name, syntax]) => commandUsage(name, syntax));
  throw new BadInput(`it is no command of ${id}`, `Send ${orList(usages)}.`);
}
