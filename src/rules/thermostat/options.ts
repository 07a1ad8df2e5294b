import { error, type Finding, warning } from "../../engine/finding.ts";
import type { House } from "../../engine/kind.ts";
import { defaulted, optional, required, type ValuesOf } from "../../engine/options.ts";
import { choice, keyword } from "../../values/keywords.ts";
import { reference } from "../../values/names.ts";
import { duration, type Fraction, measure, percent, SECOND } from "../../values/quantities.ts";
import { list, parseValue, refusing, scalar } from "../../values/value-type.ts";

const faultLevel = scalar<Fraction>({
  name: "`off`, `on`, percent",
  expected: "off, on or a level such as 60%",
  json: { anyOf: [{ enum: ["off", "on", true, false] }, { type: "string", pattern: "%$" }] },
  parse: refusing((text) =>
    ["off", "on"].includes(keyword(text)) ? Number(keyword(text) === "on") : parseValue(percent(), text),
  ),
});

export const thermostatOptions = {
  sensor: required(reference("sensor"), "What it measures. The limits are in that sensor's unit."),
  output: required(list(reference("relay", "fan", "light", "servo", "analog")), "What heats or cools."),
  mode: optional(choice("cool", "heat"), "By default it follows from `on_at` and `off_at`."),
  on_at: required(measure, "Once this is reached, it switches on."),
  off_at: required(measure, "Once this is reached, it switches off."),
  full_at: optional(measure, "While on, the speed ramps from `off_at` up to full at this."),
  min_on: defaulted(duration(), "0", "How long it stays on at least, unless the sensor fails."),
  min_off: defaulted(duration(), "0", "How long it stays off at least, across a restart and after a fault too."),
  on_fault: defaulted(faultLevel, "off", "What it does while the sensor has failed."),
  override: defaulted(duration(SECOND), "10m", "How long another command, or the output's `max_on`, prevails over it."),
};
export type ThermostatOptions = ValuesOf<typeof thermostatOptions>;

export function checkThermostat(options: ThermostatOptions, house: House): Finding[] {
  const { mode, on_at, off_at, full_at, on_fault, output: outputs } = options;
  const heats = mode ? mode === "heat" : on_at < off_at;
  const beyond = heats ? "below" : "above";
  const isBeyond = (a: number, b: number): boolean => (heats ? a < b : a > b);
  const findings: Finding[] = [];
  if (!isBeyond(on_at, off_at)) {
    findings.push(
      error("on_at", `to ${heats ? "heat" : "cool"}, on_at must be ${beyond} off_at`, "Leave a gap between them."),
    );
  }
  if (full_at !== undefined && isBeyond(on_at, full_at)) {
    findings.push(error("full_at", `full_at must be at or ${beyond} on_at`, "Move it, or remove it."));
  }
  if (heats && on_fault > 0)
    findings.push(warning("on_fault", "it will heat without limit once its sensor fails", "Use on_fault = off."));
  for (const id of heats ? outputs : []) {
    if (house.get(id)?.options.stop === "off") continue;
    findings.push(
      warning("output", `${id} can heat without limit while the service is stopped`, "Give it stop = off."),
    );
  }
  return findings;
}
