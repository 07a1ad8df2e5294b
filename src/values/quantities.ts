import { Refusal, scalar, type ValueType } from "./value-type.ts";

/** Whole microseconds: a duration, or a time on the monotonic clock. */
export type Micros = number;
/** From 0 to 1. */
export type Fraction = number;

export const MILLISECOND: Micros = 1000;
export const SECOND: Micros = 1000 * MILLISECOND;
export const MINUTE: Micros = 60 * SECOND;
export const HOUR: Micros = 60 * MINUTE;
export const DAY: Micros = 24 * HOUR;
export const NEVER: Micros = Number.POSITIVE_INFINITY;
export const LONG_AGO: Micros = Number.NEGATIVE_INFINITY;

const TIME_UNITS: ReadonlyMap<string, Micros> = new Map([
  ["d", DAY],
  ["h", HOUR],
  ["m", MINUTE],
  ["s", SECOND],
  ["ms", MILLISECOND],
  ["us", 1],
]);
const SPELT_OUT_UNITS: readonly (readonly [RegExp, string])[] = [
  [/^(micro|usec)/, "us"],
  [/^(milli|msec)/, "ms"],
  [/^min/, "m"],
  [/^s/, "s"],
  [/^h/, "h"],
  [/^d/, "d"],
];
const NUMBER_PATTERN = String.raw`(\d+(\.\d*)?|\.\d+)`;

interface Quantity {
  readonly amount: number;
  readonly unit: string;
}

function splitQuantity(text: string): Quantity | undefined {
  const match = /^(\d+(?:\.\d*)?|\.\d+)\s*([a-z%µμ]*)$/.exec(text.toLowerCase());
  return match ? { amount: Number(match[1]), unit: (match[2] ?? "").replace(/[µμ]/, "u") } : undefined;
}

function refuseMalformed(text: string): Refusal {
  if (/^\d+,\d/.test(text)) return new Refusal("Write numbers with a decimal point and no comma.");
  return new Refusal(/\S[#;]/.test(text) ? "A comment needs a space before it." : undefined);
}

function outOfRange(least: string, most: string): Refusal {
  return new Refusal(undefined, `expected a value from ${least} to ${most}`);
}

export function formatDuration(span: Micros): string {
  if (span === 0) return "0";
  for (const [unit, size] of TIME_UNITS) {
    const step = size === SECOND ? MILLISECOND : size;
    if (span >= size && span % step === 0) return `${span / size}${unit}`;
  }
  return `${span}us`;
}

export function formatPercent(fraction: Fraction): string {
  return `${Number((fraction * 100).toFixed(2))}%`;
}

export function formatFrequency(hertz: number): string {
  return hertz >= 1000 ? `${hertz / 1000}kHz` : `${hertz}Hz`;
}

function suggestTimeUnit({ amount, unit }: Quantity): Refusal {
  if (unit === "") return new Refusal(`Add the unit: ${amount}ms or ${amount}s?`);
  const meant = SPELT_OUT_UNITS.find(([spelling]) => spelling.test(unit))?.[1];
  return new Refusal(meant ? `Did you mean ${amount}${meant}?` : "The units are us, ms, s, m, h and d.");
}

export function duration(least: Micros = 0, most: Micros = 365 * DAY): ValueType<Micros> {
  return scalar({
    name: "duration",
    expected: "a duration with a unit, such as 20ms or 1.5s",
    json: { anyOf: [{ type: "string", pattern: `^(0|${NUMBER_PATTERN} ?(us|ms|s|m|h|d))$` }, { const: 0 }] },
    parse(text) {
      const quantity = splitQuantity(text);
      if (!quantity) return refuseMalformed(text);
      const size = quantity.amount === 0 && quantity.unit === "" ? 0 : TIME_UNITS.get(quantity.unit);
      if (size === undefined) return suggestTimeUnit(quantity);
      const span = Math.round(quantity.amount * size);
      return span >= least && span <= most ? span : outOfRange(formatDuration(least), formatDuration(most));
    },
  });
}

export function percent(least: Fraction = 0, most: Fraction = 1): ValueType<Fraction> {
  return scalar({
    name: "percent",
    expected: "a percentage, such as 40%",
    json: { anyOf: [{ type: "string", pattern: `^(0|${NUMBER_PATTERN} ?%)$` }, { const: 0 }] },
    parse(text) {
      const quantity = splitQuantity(text);
      if (!quantity) return refuseMalformed(text);
      const { amount, unit } = quantity;
      if (unit !== "%" && (unit !== "" || amount !== 0)) {
        return new Refusal(`Did you mean ${formatPercent(amount < 1 ? amount : amount / 100)}?`);
      }
      const fraction = amount / 100;
      return fraction >= least && fraction <= most ? fraction : outOfRange(formatPercent(least), formatPercent(most));
    },
  });
}

export function frequency(least: number, most: number): ValueType<number> {
  return scalar({
    name: "frequency",
    expected: "a frequency, such as 400Hz or 20kHz",
    json: { type: "string", pattern: `^${NUMBER_PATTERN} ?k?Hz$` },
    parse(text) {
      const quantity = splitQuantity(text);
      if (!quantity) return refuseMalformed(text);
      const { amount, unit } = quantity;
      if (unit !== "hz" && unit !== "khz") return new Refusal(`Did you mean ${amount}${unit === "k" ? "k" : ""}Hz?`);
      const hertz = unit === "khz" ? amount * 1000 : amount;
      return hertz >= least && hertz <= most ? hertz : outOfRange(formatFrequency(least), formatFrequency(most));
    },
  });
}

/** A reading or a limit, which may be negative. */
export const measure: ValueType<number> = scalar({
  name: "number",
  expected: "a number, such as 21.5 or -3",
  json: { type: "number" },
  parse(text) {
    const digits = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d\d?)?$/i.exec(text.replace("−", "-"))?.[0];
    if (digits !== undefined) return Number(digits);
    return /^[+-]?[\d.]+ ?°?[a-z%]+$/i.test(text)
      ? new Refusal("Leave out the unit: it is the sensor's.")
      : refuseMalformed(text);
  },
});

export function degrees(most: number): ValueType<number> {
  return scalar({
    name: "degrees",
    expected: `decimal degrees from -${most} to ${most}`,
    json: { type: "number", minimum: -most, maximum: most },
    parse(text) {
      const { data = Number.NaN } = measure.schema().safeParse(text);
      return Math.abs(data) <= most ? data : refuseMalformed(text);
    },
  });
}

function plainNumber(type: "number" | "integer", least: number, most: number): ValueType<number> {
  const name = `${type === "integer" ? "whole number" : "number"} from ${least} to ${most}`;
  return scalar({
    name,
    expected: `a ${name}`,
    json: { type, minimum: least, maximum: most },
    parse(text) {
      const quantity = splitQuantity(text);
      if (quantity?.unit !== "") return refuseMalformed(text);
      const { amount } = quantity;
      const fits = amount >= least && amount <= most && (type === "number" || Number.isInteger(amount));
      return fits ? amount : new Refusal();
    },
  });
}

export function decimal(least: number, most: number): ValueType<number> {
  return plainNumber("number", least, most);
}

export function wholeNumber(least: number, most: number): ValueType<number> {
  return plainNumber("integer", least, most);
}
