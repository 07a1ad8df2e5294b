import { error } from "../../engine/finding.ts";
import { defineKind, type Thing } from "../../engine/kind.ts";
import type { Machine, Turn } from "../../engine/machine.ts";
import { defaulted, optional, required, type ValuesOf } from "../../engine/options.ts";
import { text } from "../../values/keywords.ts";
import { decimal, duration, formatDuration, MILLISECOND, measure, wholeNumber } from "../../values/quantities.ts";
import { CELSIUS, quantityOf, type SensorAnswer, type Source, sensorOracle, sensorSource } from "./source.ts";

export const sensorOptions = {
  source: required(sensorSource, "Where it is read."),
  interval: defaulted(duration(100 * MILLISECOND), "10s", "The time between readings."),
  stale: defaulted(duration(100 * MILLISECOND), "60s", "After this long without a good reading, it has failed."),
  unit: optional(text("unit"), "`°F` or `F` converts a temperature. Any other unit is only a label."),
  reference: optional(
    decimal(0.1, 100),
    "The volts at full scale, for a converter whose driver does not know them, as with an MCP3008.",
  ),
  bits: defaulted(wholeNumber(1, 24), "10", "With `reference`: the converter's resolution. An MCP3208 has 12."),
  scale: defaulted(measure, "1", "What the value is multiplied by."),
  offset: defaulted(measure, "0", "What is then added to it."),
  min: optional(measure, "A result below this is no good reading."),
  max: optional(measure, "Nor is one above this."),
};

export function sourceOf({ source, reference, bits }: ValuesOf<typeof sensorOptions>): Source {
  return reference && source.driver === "iio"
    ? { ...source, millivoltsPerCount: (1000 * reference) / 2 ** bits }
    : source;
}

/** A DS18B20 answers with this until it has measured, as after a dip in its supply. */
const POWER_ON_CELSIUS = 85;
const BELIEVABLE_STEP = 5;
const ONE_WIRE_RANGE = { least: -55, most: 125 };

interface State {
  readonly state: "waiting" | "ok" | "failed";
  readonly value: number | undefined;
  /** What the source said last, believed or not, before scale and offset. */
  readonly lastRaw: number;
  readonly problem: string;
  readonly isReading: boolean;
}

const WAITING: State = {
  state: "waiting",
  value: undefined,
  lastRaw: Number.NaN,
  problem: "it does not answer",
  isReading: false,
};

function findOneWireFault(celsius: number, before: number): string | undefined {
  if (celsius < ONE_WIRE_RANGE.least || celsius > ONE_WIRE_RANGE.most)
    return "its reading is beyond its range. Check its supply";
  const isLone = Math.abs(celsius - POWER_ON_CELSIUS) < 1e-6 && !(Math.abs(before - celsius) <= BELIEVABLE_STEP);
  return isLone ? "it gave its power-on value" : undefined;
}

export function unitOf({ source, unit }: Thing<typeof sensorOptions>["options"]): string {
  const scaleLetter = /^[°º]? ?([cf])$/i.exec(unit ?? "")?.[1]?.toUpperCase();
  return scaleLetter ? `°${scaleLetter}` : (unit ?? quantityOf(source).unit);
}

function sensorMachine({ id, options }: Thing<typeof sensorOptions>): Machine<State, never> {
  const source = sourceOf(options);
  const { interval, stale, scale, offset, min = -Infinity, max = Infinity } = options;
  const unit = unitOf(options);
  const convertsToFahrenheit = quantityOf(source).unit === CELSIUS && unit === "°F";

  function read(state: State, turn: Turn): State {
    turn.setTimer("read", turn.now + interval);
    // A hung read is not piled upon: it keeps its one thread, and the value goes stale.
    if (state.isReading) return { ...state, problem: "it does not answer" };
    turn.ask(sensorOracle, { id, source });
    return { ...state, isReading: true };
  }

  function take(before: State, answer: SensorAnswer, turn: Turn): State {
    if ("problem" in answer) return { ...before, problem: answer.problem, lastRaw: Number.NaN, isReading: false };
    const raw = answer.isSimulated && convertsToFahrenheit ? (answer.value - 32) / 1.8 : answer.value;
    const value = Number(((convertsToFahrenheit ? raw * 1.8 + 32 : raw) * scale + offset).toPrecision(9));
    const isPlausible = Number.isFinite(value) && value >= min && value <= max;
    const problem =
      (source.driver === "w1" ? findOneWireFault(raw, before.lastRaw) : undefined) ??
      (isPlausible ? undefined : `its reading of ${value} is beyond min or max`);
    if (problem) return { ...before, problem, lastRaw: raw, isReading: false };
    if (before.state === "failed") turn.notice("info", "answers again");
    turn.setTimer("stale", turn.now + stale);
    return { state: "ok", value, lastRaw: raw, problem: "it does not answer", isReading: false };
  }

  return {
    start({ previous = WAITING }, turn) {
      turn.setTimer("stale", turn.now + stale);
      return read({ ...previous, isReading: false }, turn);
    },
    step(state, input, turn) {
      if (input.type === "answer") return take(state, sensorOracle.read(input).answer, turn);
      if (input.type === "timer" && input.name === "read") return read(state, turn);
      turn.notice("warning", `has had no good reading for ${formatDuration(stale)}: ${state.problem}`);
      return { ...state, state: "failed", value: undefined };
    },
    status: ({ state, value }) => (value === undefined ? { state } : { state, value, unit }),
  };
}

export const sensor = defineKind({
  name: "sensor",
  role: "input",
  summary: "A number from a kernel driver or a file. It keeps its last good value until that is stale.",
  options: sensorOptions,
  states: ["waiting", "ok", "failed"],
  measure: "value",
  check: ({ options: { interval, stale, source, reference } }) => [
    ...(stale > interval
      ? []
      : [error("stale", "stale must be longer than interval", `Use stale = ${formatDuration(3 * interval)}.`)]),
    ...(reference && !(source.driver === "iio" && source.channel.startsWith("in_voltage"))
      ? [error("reference", "reference is only for an IIO converter's in_voltage", "Use scale.")]
      : []),
  ],
  machine: sensorMachine,
});
