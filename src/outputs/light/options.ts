import type { Finding, House, OutputWiring } from "../../engine/kind.ts";
import { defaulted, optional, type ValuesOf } from "../../engine/options.ts";
import { FASTEST_SOFTWARE_PWM_HERTZ } from "../../hardware/port.ts";
import { pin, pwmChoice } from "../../values/pin.ts";
import { decimal, duration, formatFrequency, frequency, HOUR, percent } from "../../values/quantities.ts";
import { checkPower, powerOptions } from "../power.ts";

export const fadeTime = duration(0, 24 * HOUR);

export const lightOptions = {
  pin: optional(pin, "The output pin. Required unless `pwm` names a channel."),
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

export function isDimmable(id: string, house: House): boolean {
  return (house.getAs(lightOptions, id)?.options.pwm ?? "off") !== "off";
}

export function lightOutputs({ pin, pwm, frequency: hertz, active, stop }: LightOptions): OutputWiring[] {
  const common = { activeLow: active === "low", stop };
  if (typeof pwm === "object") return [{ ...common, pin: pwm, pwm: { source: "channel", hertz } }];
  if (!pin) return [];
  return [{ ...common, pin, pwm: pwm === "off" ? undefined : { source: pwm, hertz } }];
}

export function checkLight(options: LightOptions): Finding[] {
  const { pin, pwm, fade, min_duty } = options;
  const findings = checkPower(options);
  const add = (severity: Finding["severity"], key: string, message: string, fix: string): void => {
    findings.push({ severity, key, message, fix });
  };
  if (typeof pwm === "object" && pin) add("error", "pin", "pwm names a channel, which replaces pin", "Remove one.");
  if (typeof pwm !== "object" && !pin) add("error", "pin", "pin is missing", "Add it, such as pin = GPIO12.");
  if (pwm === "off" && fade > 0) add("warning", "fade", "fade does nothing without PWM", "Add pwm = auto.");
  if (pwm === "off" && min_duty > 0) add("warning", "min_duty", "min_duty does nothing without PWM", "Add pwm = auto.");
  if (pwm === "software" && options.frequency > FASTEST_SOFTWARE_PWM_HERTZ) {
    const limit = formatFrequency(FASTEST_SOFTWARE_PWM_HERTZ);
    const message = `${formatFrequency(options.frequency)} is beyond software PWM, which ends at ${limit}`;
    add("error", "frequency", message, "Lower it, or use pwm = auto on GPIO12, 13, 18 or 19.");
  }
  return findings;
}
