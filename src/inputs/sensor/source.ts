import { defineOracle } from "../../engine/oracle.ts";
import { fold } from "../../text/words.ts";
import { Refusal, scalar, type ValueType } from "../../values/value-type.ts";

export type Source =
  | { readonly driver: "w1" | "thermal" | "file"; readonly name: string }
  | {
      readonly driver: "hwmon" | "iio";
      readonly name: string;
      readonly channel: string;
      readonly millivoltsPerCount?: number;
    };

/** What the kernel's numbers are multiplied by to give `unit`. */
export interface Quantity {
  readonly unit: string;
  readonly factor: number;
}

export const CELSIUS = "°C";
const MILLIDEGREES: Quantity = { unit: CELSIUS, factor: 0.001 };
const AS_IT_IS: Quantity = { unit: "", factor: 1 };

/** By the start of a channel's name. hwmon's names have no `in_`. */
const QUANTITIES: readonly (readonly [RegExp, Quantity])[] = [
  [/^(in_)?temp/, MILLIDEGREES],
  [/^(in_humidityrelative|humidity)/, { unit: "%", factor: 0.001 }],
  [/^in_pressure/, { unit: "hPa", factor: 10 }],
  [/^in_illuminance/, { unit: "lx", factor: 1 }],
  [/^(in_voltage|in\d)/, { unit: "V", factor: 0.001 }],
  [/^(in_current|curr\d)/, { unit: "A", factor: 0.001 }],
  [/^fan\d/, { unit: "rpm", factor: 1 }],
  [/^power\d/, { unit: "W", factor: 1e-6 }],
];

export function quantityOf(source: Source): Quantity {
  if ("channel" in source) return QUANTITIES.find(([start]) => start.test(source.channel))?.[1] ?? AS_IT_IS;
  return source.driver === "file" ? AS_IT_IS : MILLIDEGREES;
}

export const sensorSource: ValueType<Source> = scalar<Source>({
  name: "source",
  expected: "w1:ID, hwmon:NAME/temp1, iio:NAME/in_pressure, thermal:TYPE or file:PATH",
  json: { type: "string", pattern: "^(w1|hwmon|iio|thermal|file):.+" },
  parse(text) {
    const [, prefix = "", rest = ""] = /^(\w+) ?: ?(.+)$/.exec(text) ?? [];
    const driver = fold(prefix);
    const [, name, channel] = /^([^/]+)(?:\/([\w-]+?)(?:_input|_raw)?)?$/.exec(fold(rest)) ?? [];
    if (driver === "file") return { driver, name: rest };
    if (name && channel && (driver === "hwmon" || driver === "iio")) return { driver, name, channel };
    return name && !channel && (driver === "w1" || driver === "thermal") ? { driver, name } : new Refusal();
  },
});

export interface SensorQuestion {
  readonly id: string;
  readonly source: Source;
}

/** A value is in the source's quantity or, from a simulated source, already in the sensor's `unit`. */
export type SensorAnswer = { readonly value: number; readonly isSimulated?: boolean } | { readonly problem: string };

export const sensorOracle = defineOracle<SensorQuestion, SensorAnswer>("sensors");
