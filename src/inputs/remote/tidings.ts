import type { Kind } from "../../engine/kind.ts";
import type { Status } from "../../engine/machine.ts";
import { BadInput } from "../../text/errors.ts";
import { fold, quote, suggest } from "../../text/words.ts";
import { measure, percent } from "../../values/quantities.ts";
import { parseValue } from "../../values/value-type.ts";

/** The content of a remote's messages. */
export type Tidings = Status | { readonly event: string };

/** The event with which a remote hands the network a command's words. */
export const SENT = "sent";
export const AVAILABLE = "available";

export function isStatus(content: unknown): content is Status {
  return typeof content === "object" && content !== null && "state" in content;
}

/** The events that come from the other board. Those that are named like a state follow from the state. */
export function passedEvents({ mirrors, states = [] }: Kind): string[] {
  return Object.keys(mirrors?.events ?? {}).filter((event) => !states.includes(event));
}

/** What `set` in a scenario tells a remote. */
export function readTidings(kind: Kind, written: string): Tidings {
  const [word, { states = [] }, events] = [fold(written), kind, passedEvents(kind)];
  if (states.includes(word)) return { state: word };
  if (events.includes(word)) return { event: word };
  if (kind.measure === "value" && /^[\d.+-]/.test(word)) return { state: "ok", value: parseValue(measure, word) };
  if (kind.measure === "level" && word.endsWith("%")) {
    const level = parseValue(percent(), word);
    return { state: states.includes("stopped") ? "stopped" : level > 0 ? "on" : "off", level };
  }
  throw new BadInput(`that remote has no state or event ${quote(written)}`, suggest(word, [...states, ...events]));
}
