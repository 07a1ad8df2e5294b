import { error, type Finding } from "../../engine/finding.ts";
import { defineKind, type House } from "../../engine/kind.ts";
import { isDimmable } from "../../outputs/light/options.ts";
import { interlockedWith } from "../../outputs/relay.ts";
import { lightswitchMachine } from "./machine.ts";
import { type LightswitchOptions, lightswitchOptions } from "./options.ts";

function dimmersOf({ light }: LightswitchOptions, house: House): string[] {
  return light.filter((id) => isDimmable(id, house));
}

function checkInterlocks({ light }: LightswitchOptions, house: House): Finding[] {
  return light.flatMap((id, index) =>
    interlockedWith(id, house)
      .filter((partner) => light.includes(partner, index))
      .map((partner) => `${id} and ${partner} are interlocked, so they cannot be switched on together`)
      .map((message) => error("light", message, "Give each its own lightswitch.")),
  );
}

function checkDimming(options: LightswitchOptions, house: House): Finding[] {
  // A light that is missing here has errors of its own, and may well be dimmable.
  const allKnown = options.light.every((id) => house.get(id));
  if (options.dim === "none" || !allKnown || dimmersOf(options, house).length > 0) return [];
  const message = `dim = ${options.dim} needs a dimmable light, and there is no PWM on ${options.light.join(", ")}`;
  return [error("dim", message, "Add pwm = auto to the light, or use dim = none.")];
}

export const lightswitch = defineKind({
  name: "lightswitch",
  role: "rule",
  summary: "Buttons that switch and dim lights.",
  options: lightswitchOptions,
  influence: ({ light }) => ({ switches: light }),
  check: ({ options }, house) => [...checkDimming(options, house), ...checkInterlocks(options, house)],
  machine: ({ options }, house) => lightswitchMachine(options, dimmersOf(options, house)),
});
