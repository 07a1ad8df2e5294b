import type { Thing } from "../engine/kind.ts";
import { formatPin, isPin } from "../values/pin.ts";

export interface NamedPin {
  readonly pin: string;
  /** Such as `d0` or `rows 2`. Undefined where it is simply the thing's pin. */
  readonly key: string | undefined;
}

/** The pins that a thing's options name, for drawings of the wiring. */
export function namedPinsOf({ options }: Thing): NamedPin[] {
  return Object.entries(options).flatMap(([key, value]) =>
    [value].flat().flatMap((pin, index) => {
      const label = Array.isArray(value) ? `${key} ${index + 1}` : key;
      return isPin(pin) ? [{ pin: formatPin(pin), key: key === "pin" || key === "pwm" ? undefined : label }] : [];
    }),
  );
}
