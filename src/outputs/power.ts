import type { CommandSet } from "../engine/command.ts";
import { type Finding, warning } from "../engine/finding.ts";
import { type Status, type Turn, UNAVAILABLE } from "../engine/machine.ts";
import { defaulted, optional, required, type ValuesOf } from "../engine/options.ts";
import { choice } from "../values/keywords.ts";
import { reference } from "../values/names.ts";
import {
  duration,
  type Fraction,
  formatDuration,
  MILLISECOND,
  type Micros,
  NEVER,
  percent,
} from "../values/quantities.ts";
import type { ValueType } from "../values/value-type.ts";

/** What all outputs share: being on or off, and the deadlines of `pulse` and `max_on`. */

export const powerOptions = {
  active: defaulted(choice("low", "high"), "high", "The level that switches the load on."),
  start: defaulted(choice("off", "on", "restore"), "off", "Its state when the service starts."),
  stop: defaulted(choice("off", "on", "keep"), "off", "Its state once the service has stopped or crashed."),
  max_on: optional(duration(MILLISECOND), "It goes off after this long, however often it is told to be on."),
};
export type PowerOptions = ValuesOf<typeof powerOptions>;

export type OutputCommand =
  | { readonly name: "on" | "off" | "toggle" | "stop"; readonly isRoutine?: boolean }
  | { readonly name: "pulse"; readonly duration: Micros }
  | { readonly name: "set"; readonly level: Fraction; readonly fade?: Micros };

export const POWER_STATES = ["on", "off", UNAVAILABLE];

export const SWITCHABLE_KINDS = [
  "light",
  "relay",
  "buzzer",
  "fan",
  "strike",
  "rgb_light",
  "servo",
  "analog",
  "display",
];
export const switchableReference: ValueType<string> = reference(...SWITCHABLE_KINDS);

export const SWITCH_ON: OutputCommand = { name: "on" };
export const SWITCH_OFF: OutputCommand = { name: "off" };

export const levelArgument = required(percent(), "The level.");

export const powerCommands = {
  on: { description: "Switches it on, and ends a pulse by staying on." },
  off: { description: "Switches it off." },
  toggle: { description: "Switches it on if it is off, and off if it is on." },
  pulse: {
    description: "Switches it on, and off after that long. A second pulse starts the time afresh.",
    arguments: { duration: required(duration(MILLISECOND), "How long it is on.") },
  },
  set: { description: "Switches it off at 0%, and on at any other level.", arguments: { level: levelArgument } },
} satisfies CommandSet;

export function checkPower({ stop, max_on }: PowerOptions): Finding[] {
  if (max_on === undefined || stop === "off") return [];
  const outcome = stop === "on" ? "it stays on without limit" : "it goes off at a stop despite stop = keep";
  const message = `nothing enforces max_on while the service is stopped, so ${outcome}`;
  return [warning("stop", message, "Use stop = off, or remove max_on.")];
}

export interface Power {
  readonly on: boolean;
  readonly pulseEnd: Micros;
  /** When `max_on` runs out. */
  readonly limit: Micros;
}

const IS_ON: Status = { state: "on" };
const IS_OFF: Status = { state: "off" };

export function statusOfPower({ on }: Power): Status {
  return on ? IS_ON : IS_OFF;
}

export const OFF: Power = { on: false, pulseEnd: NEVER, limit: NEVER };
const ON: Power = { ...OFF, on: true };

/** `previous` is what a reload found, which stands whatever `start` says. */
export function firstPower(
  options: PowerOptions,
  wasOn: boolean | undefined,
  previous: Power | undefined,
  now: Micros,
): Power {
  const { start, max_on } = options;
  if (previous?.on)
    return { ...previous, limit: max_on === undefined ? NEVER : Math.min(previous.limit, now + max_on) };
  const startsOn = !previous && (start === "on" || (start === "restore" && wasOn === true));
  return startsOn ? switchOn(OFF, NEVER, options, now) : OFF;
}

/** Only a lasting `on` is restored: a pulse must not come back as one. */
export function rememberOn({ start }: PowerOptions, power: Power): boolean | undefined {
  return start === "restore" ? power.on && power.pulseEnd === NEVER : undefined;
}

export function wantsOn(command: OutputCommand, isOn: boolean): boolean {
  switch (command.name) {
    case "on":
    case "pulse":
      return true;
    case "off":
      return false;
    case "toggle":
      return !isOn;
    case "set":
      return command.level > 0;
    case "stop":
      return isOn;
  }
}

/** NEVER for a command that is no pulse. */
export function pulseLength(command: OutputCommand): Micros {
  return command.name === "pulse" ? command.duration : NEVER;
}

export function switchOn(before: Power, pulse: Micros, { max_on }: PowerOptions, now: Micros): Power {
  if (max_on === undefined && pulse === NEVER) return ON;
  return { on: true, pulseEnd: now + pulse, limit: before.on ? before.limit : now + (max_on ?? NEVER) };
}

export function deadlineOf(power: Power): Micros {
  if (power === ON) return NEVER;
  return Math.min(power.pulseEnd, power.limit);
}

/** Drives the line, and sets the `off` timer with which the machine follows the line's own deadline. */
export function driveUntil(duty: Fraction, deadline: Micros, turn: Turn): void {
  turn.drive(0, duty, duty > 0 ? deadline : NEVER);
  turn.setTimer("off", deadline);
}

export function reportDeadline({ pulseEnd, limit }: Power, { max_on = NEVER }: PowerOptions, turn: Turn): void {
  if (limit < pulseEnd) turn.notice("info", `reached max_on = ${formatDuration(max_on)}`);
}
