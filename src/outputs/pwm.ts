import { error, type Finding } from "../engine/finding.ts";
import type { OutputWiring } from "../engine/kind.ts";
import { optional } from "../engine/options.ts";
import { FASTEST_SOFTWARE_PWM_HERTZ } from "../hardware/port.ts";
import { type Pin, type PwmChoice, pin as pinType } from "../values/pin.ts";
import { formatFrequency } from "../values/quantities.ts";
import type { PowerOptions } from "./power.ts";

/** What outputs share that may be on a pin with PWM, or on a channel of a PWM chip. */

export const pinOrChannel = optional(pinType, "The output pin. Required unless `pwm` names a channel.");

interface PwmOptions extends Pick<PowerOptions, "active" | "stop"> {
  readonly pin: Pin | undefined;
  readonly pwm: PwmChoice;
  readonly frequency: number;
}

export function pwmOutputs({ pin, pwm, frequency: hertz, active, stop }: PwmOptions): OutputWiring[] {
  const common = { activeLow: active === "low", stop };
  if (typeof pwm === "object") return [{ ...common, pin: pwm, pwm: { source: "channel", hertz } }];
  if (!pin) return [];
  return [{ ...common, pin, pwm: pwm === "off" ? undefined : { source: pwm, hertz } }];
}

export function checkPwm({ pin, pwm, frequency }: PwmOptions): Finding[] {
  if (typeof pwm === "object")
    return pin ? [error("pin", "pwm names a channel, which replaces pin", "Remove one.")] : [];
  if (!pin) return [error("pin", "pin is missing", "Add it, such as pin = GPIO12.")];
  if (pwm !== "software" || frequency <= FASTEST_SOFTWARE_PWM_HERTZ) return [];
  const message = `${formatFrequency(frequency)} is beyond software PWM, which ends at ${formatFrequency(FASTEST_SOFTWARE_PWM_HERTZ)}`;
  return [error("frequency", message, "Lower it, or use pwm = auto on GPIO12, 13, 18 or 19.")];
}
