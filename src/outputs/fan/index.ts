import { defineKind } from "../../engine/kind.ts";
import { optional } from "../../engine/options.ts";
import { percent } from "../../values/quantities.ts";
import { levelArgument, POWER_STATES, powerCommands } from "../power.ts";
import { fanMachine, fanMemory } from "./machine.ts";
import { checkFan, fanOptions, fanOutputs } from "./options.ts";

const speed = { level: optional(percent(), "The speed. By default its last.") };

export const fan = defineKind({
  name: "fan",
  role: "output",
  summary: "A fan or another DC motor, on a transistor or an H-bridge. Off, it coasts.",
  options: fanOptions,
  states: POWER_STATES,
  measure: "level",
  commands: {
    ...powerCommands,
    set: { description: "Runs at that speed, in its last direction.", arguments: { level: levelArgument } },
    forward: { description: "Runs forward.", arguments: speed },
    reverse: { description: "Runs in reverse.", arguments: speed },
    coast: { description: "The same as `off`." },
    brake: { description: "Shorts the motor, until the next command." },
  },
  memory: fanMemory,
  outputs: fanOutputs,
  check: ({ options }) => checkFan(options),
  machine: ({ options }) => fanMachine(options),
});
