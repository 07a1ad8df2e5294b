import { error, type Finding } from "../../engine/finding.ts";
import type { OutputWiring } from "../../engine/kind.ts";
import { defaulted, optional, type ValuesOf } from "../../engine/options.ts";
import { choice } from "../../values/keywords.ts";
import { pin, pwmChoice } from "../../values/pin.ts";
import { duration, frequency, MINUTE, percent } from "../../values/quantities.ts";
import { checkPower, powerOptions } from "../power.ts";
import { checkPwm, pwmOutputs } from "../pwm.ts";

export const fanOptions = {
  pin: optional(
    pin,
    "The speed pin, which on an H-bridge is its enable. Leave it out where a bridge has only two inputs.",
  ),
  ...powerOptions,
  pwm: defaulted(pwmChoice, "auto", "How its speed is set. With `off` it has one speed."),
  frequency: defaulted(frequency(1, 1_000_000), "20kHz", "The PWM frequency. Above 2kHz it needs the kernel's PWM."),
  forward: optional(pin, "The H-bridge input that is high while it runs forward."),
  reverse: optional(pin, "The input that is high in reverse."),
  brake: defaulted(
    choice("high", "low", "none"),
    "high",
    "The level of both inputs that brakes, by the driver's truth table.",
  ),
  reverse_pause: defaulted(duration(), "2s", "How long it coasts before it runs the other way."),
  min_duty: defaulted(percent(0, 0.99), "0%", "Above zero, duty = min_duty + (1 − min_duty) × level."),
  kick: defaulted(duration(0, MINUTE), "0", "How long it gets full duty when it starts."),
};
export type FanOptions = ValuesOf<typeof fanOptions>;

/** A bridge such as the DRV8833 has no enable, and takes its PWM on the input of the direction. */
export function hasSpeedLine({ pin, pwm, forward }: FanOptions): boolean {
  return pin !== undefined || typeof pwm === "object" || forward === undefined;
}

/** The speed line, if there is one, and then forward and reverse. */
export function fanOutputs(options: FanOptions): OutputWiring[] {
  const { forward, reverse, stop } = options;
  const input = (line: FanOptions["pin"], stopAs: OutputWiring["stop"]): OutputWiring[] =>
    pwmOutputs({ ...options, pin: line, stop: stopAs, ...(hasSpeedLine(options) && { pwm: "off", active: "high" }) });
  const inputs = [...input(forward, stop), ...input(reverse, stop === "on" ? "off" : stop)];
  return hasSpeedLine(options) ? [...pwmOutputs(options), ...inputs] : inputs;
}

export function checkFan(options: FanOptions): Finding[] {
  const { forward, reverse, brake } = options;
  const lone = forward ? !reverse && "reverse" : reverse && "forward";
  const cannotBrake = brake === "low" && !hasSpeedLine(options);
  return [
    ...checkPower(options),
    ...checkPwm(hasSpeedLine(options) ? options : { ...options, pin: forward }),
    ...(lone ? [error(lone, `an H-bridge needs both forward and reverse`, `Add ${lone}.`)] : []),
    ...(cannotBrake
      ? [error("brake", "with no enable pin, both inputs low is coasting", "Use brake = high or none.")]
      : []),
  ];
}
