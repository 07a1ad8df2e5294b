import { warning } from "../engine/finding.ts";
import { defineKind } from "../engine/kind.ts";
import { defaulted, required } from "../engine/options.ts";
import { choice } from "../values/keywords.ts";
import { pin } from "../values/pin.ts";
import { POWER_STATES, powerCommands, powerOptions } from "./power.ts";
import { switchMachine } from "./switch.ts";

export const strike = defineKind({
  name: "strike",
  role: "output",
  summary: "An electric strike or a magnetic lock. `on` is unlocked. It is never restored or kept on.",
  options: {
    pin: required(pin, "The output pin."),
    active: defaulted(choice("low", "high"), "high", "The level that unlocks. `low` suits a magnetic lock."),
    start: defaulted(choice("off", "on"), "off", "Its state when the service starts."),
    stop: defaulted(choice("off", "on"), "off", "Its state once the service has stopped or crashed."),
    max_on: powerOptions.max_on,
  },
  states: POWER_STATES,
  measure: "level",
  commands: Object.fromEntries(
    Object.entries(powerCommands).map(([name, syntax]) => [
      name,
      name === "off" ? syntax : { ...syntax, needs: "unlock" },
    ]),
  ),
  outputs: ({ pin, active, stop }) => [{ pin, activeLow: active === "low", stop }],
  check: ({ options }) =>
    (["start", "stop"] as const)
      .filter((key) => options[key] === "on")
      .map((key) => warning(key, `with ${key} = on, any crash or restart unlocks the door`, `Use ${key} = off.`)),
  machine: ({ options }) => switchMachine(options, 1),
});
