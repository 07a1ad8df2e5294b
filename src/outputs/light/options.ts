import { type Finding, warning } from "../../engine/finding.ts";
import type { House } from "../../engine/kind.ts";
import { defaulted, type ValuesOf } from "../../engine/options.ts";
import { pwmChoice } from "../../values/pin.ts";
import { decimal, duration, frequency, HOUR, percent } from "../../values/quantities.ts";
import { checkPower, powerOptions } from "../power.ts";
import { checkPwm, pinOrChannel } from "../pwm.ts";

export const fadeTime = duration(0, 24 * HOUR);

export const lightOptions = {
  pin: pinOrChannel,
  ...powerOptions,
  pwm: defaulted(
    pwmChoice,
    "off",
    "How it dims. `auto` takes the kernel's PWM where the pin is routed to it, and software PWM otherwise.",
  ),
  frequency: defaulted(frequency(1, 1_000_000), "400Hz", "The PWM frequency."),
  gamma: defaulted(decimal(0.1, 100), "2.2", "Above zero, duty = min_duty + (1 − min_duty) × level^gamma."),
  min_duty: defaulted(percent(0, 0.99), "0%", "The duty at which the lamp just glows."),
  fade: defaulted(fadeTime, "0", "How long a change of level takes. Pulses and `max_on` do not fade."),
};
export type LightOptions = ValuesOf<typeof lightOptions>;

/** Outputs with levels have PWM, or else are analogue and fade without it. */
export function isDimmable(id: string, house: House): boolean {
  const { pwm, fade } = house.get(id)?.options ?? {};
  return pwm === undefined ? fade !== undefined : pwm !== "off";
}

export function checkLight(options: LightOptions): Finding[] {
  const unused = (["fade", "min_duty"] as const).filter((key) => options.pwm === "off" && options[key] > 0);
  return [
    ...checkPower(options),
    ...checkPwm(options),
    ...unused.map((key) => warning(key, `${key} does nothing without PWM`, "Add pwm = auto.")),
  ];
}
