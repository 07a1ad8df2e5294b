import type { Thing } from "../engine/kind.ts";
import type { remoteOptions } from "../inputs/remote/options.ts";
import type { Tidings } from "../inputs/remote/tidings.ts";
import { BadInput } from "../text/errors.ts";
import { fold } from "../text/words.ts";
import { measure } from "../values/quantities.ts";
import { objectIn } from "./state-payload.ts";

const USUAL_ON = ["on", "true", "1", "yes", "open", "detected", "pressed", "press", "click", "single"];
const USUAL_OFF = ["off", "false", "0", "no", "closed", "clear", "released"];

type Remote = Thing<typeof remoteOptions>;

function fieldIn(object: unknown, path: string): unknown {
  if (typeof object !== "object" || object === null) return undefined;
  const fields = new Map(Object.entries(object).map(([key, value]) => [fold(key), value]));
  const dot = path.indexOf(".");
  return fields.get(path) ?? (dot < 0 ? undefined : fieldIn(fields.get(path.slice(0, dot)), path.slice(dot + 1)));
}

/** Where only one side is given, the other is any usual word: `on = false` makes `true` off. */
function isOn(word: string, { on, off }: Remote["options"]): boolean | undefined {
  if (on?.map(fold).includes(word)) return true;
  if (off?.map(fold).includes(word)) return false;
  if ((on && off) || ![...USUAL_ON, ...USUAL_OFF].includes(word)) return undefined;
  return on || off ? !on : USUAL_ON.includes(word);
}

/** Undefined for a message about something else, as devices send several things on one topic. Throws BadInput. */
export function readPlain(payload: string, { kind, options }: Remote): Tidings | undefined {
  const { as, field, unit, on, off } = options;
  const object = objectIn(payload);
  if (field !== undefined && !object) throw new BadInput("it is no JSON object", "Remove field, or check the topic.");
  const found = object ? fieldIn(object, fold(field ?? "state")) : payload;
  if (found === undefined && field === undefined)
    throw new BadInput("it is JSON", "Set field to the key of the value.");
  if (found === undefined || found === null || typeof found === "object") return undefined;

  const word = fold(String(found).trim());
  if (as === "button") return isOn(word, options) ? { event: "press" } : undefined;
  const value = as === "sensor" || !(as ?? on ?? off) ? measure.schema().safeParse(word).data : undefined;
  if (value !== undefined && Number.isFinite(value)) return { state: "ok", value, ...(unit && { unit }) };
  if (as === "sensor") throw new BadInput("it is no number", "Check the topic and field.");
  if (as === "alarm") {
    if (kind.states?.includes(word)) return { state: word };
    throw new BadInput("it is no state of an alarm", "Check the topic and field.");
  }
  const isActive = isOn(word, options);
  if (isActive === undefined) throw new BadInput("it is neither on nor off", "List its payloads in on and off.");
  const { active = "on", rest = "off" } = kind.lineStates ?? {};
  return { state: isActive ? active : rest };
}
