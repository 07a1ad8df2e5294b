import type { CommandSet } from "../../engine/command.ts";
import { defineKind } from "../../engine/kind.ts";
import { optional, required } from "../../engine/options.ts";
import { percent } from "../../values/quantities.ts";
import { levelArgument, POWER_STATES, powerCommands } from "../power.ts";
import { pwmOutputs } from "../pwm.ts";
import { lightMachine, lightMemory } from "./machine.ts";
import { checkLight, fadeTime, lightOptions } from "./options.ts";

export const lightCommands = {
  ...powerCommands,
  set: {
    description: "Goes to that level, over the time given or else over `fade`. Without PWM, any level above 0% is on.",
    arguments: { level: levelArgument, fade: optional(fadeTime, "How long the change takes.") },
  },
  dim: {
    description: "Shows that share of its level until the next command, and does not remember it.",
    arguments: { share: required(percent(0.01, 1), "The share.") },
  },
  stop: { description: "Stays at the level that a fade has reached, unless it is fading out." },
} satisfies CommandSet;

export const light = defineKind({
  name: "light",
  role: "output",
  summary:
    "A lamp, dimmable if it has PWM. It comes on at its last level, also after a restart; at first that is 100%.",
  options: lightOptions,
  states: POWER_STATES,
  measure: "level",
  commands: lightCommands,
  memory: lightMemory,
  outputs: pwmOutputs,
  check: ({ options }) => checkLight(options),
  machine: ({ options }) => lightMachine(options),
});
