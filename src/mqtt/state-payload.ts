import type { Kind } from "../engine/kind.ts";
import { effectiveLevel, type Status, UNAVAILABLE } from "../engine/machine.ts";
import { sharesOf } from "../outputs/rgb-light/colour.ts";
import { inPercent } from "../simulate/history.ts";
import { fold, printable } from "../text/words.ts";

/** The payload of a state topic, both ways. A light's is also one of Home Assistant's JSON schema. */

export const FULL_BRIGHTNESS = 255;
const LONGEST_TEXT = 200;

export function isLight({ name, role }: Kind): boolean {
  return role === "output" && name.endsWith("light");
}

function lightFields({ commands }: Kind, { state, level, detail }: Status): object {
  if (state === UNAVAILABLE) return {};
  if (level === undefined) return { color_mode: "onoff" };
  const brightness = Math.max(1, Math.round(level * FULL_BRIGHTNESS));
  if (!commands?.colour || !detail) return { brightness, color_mode: "brightness" };
  const [r, g, b] = sharesOf(detail).map((share) => Math.round(share * FULL_BRIGHTNESS));
  return { brightness, color_mode: "rgb", color: { r, g, b } };
}

export function writeState(kind: Kind, status: Status): string {
  const { state, level, value, unit, detail, shared } = status;
  return JSON.stringify({
    state: state === "on" || state === "off" ? state.toUpperCase() : state,
    level: level === undefined ? level : inPercent(effectiveLevel(status)),
    value,
    unit: unit || undefined,
    detail,
    shared,
    ...(isLight(kind) && lightFields(kind, status)),
  });
}

/** Undefined unless the payload is a JSON object. */
export function objectIn(payload: string): Readonly<Record<string, unknown>> | undefined {
  try {
    return payload.trimStart().startsWith("{") ? JSON.parse(payload.trim()) : undefined;
  } catch {
    return undefined;
  }
}

/** Undefined unless it is a state of that kind. */
export function readState({ states = [] }: Kind, payload: string): Status | undefined {
  const { state, level, value, unit, detail, shared } = objectIn(payload) ?? { state: payload.trim() };
  if (typeof state !== "string" || !states.includes(fold(state))) return undefined;
  const shown = (text: string): string => printable(text.slice(0, LONGEST_TEXT));
  return {
    state: fold(state),
    ...(typeof level === "number" && level >= 0 && level <= 100 && { level: level / 100 }),
    ...(typeof value === "number" && Number.isFinite(value) && { value }),
    ...(typeof unit === "string" && { unit: shown(unit) }),
    ...(typeof detail === "string" && { detail: shown(detail) }),
    ...(typeof shared === "string" && /^\w+( [\w-]{1,32}){1,64}$/.test(shared) && { shared }),
  };
}
