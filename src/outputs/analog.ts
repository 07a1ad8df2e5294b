import { error, type Finding } from "../engine/finding.ts";
import { defineKind } from "../engine/kind.ts";
import { effectiveLevel, type Machine, type Turn } from "../engine/machine.ts";
import { defaulted, optional, required, type ValuesOf } from "../engine/options.ts";
import { choice } from "../values/keywords.ts";
import { pin } from "../values/pin.ts";
import { decimal, type Fraction, wholeNumber } from "../values/quantities.ts";
import { asLight, showingWith } from "./levelled.ts";
import { type LightCommand, type LightMemory, type LightState, lightMachine, lightMemory } from "./light/machine.ts";
import { fadeTime, lightOptions } from "./light/options.ts";
import { checkPower, levelArgument, POWER_STATES, powerCommands, powerOptions } from "./power.ts";

const volts = decimal(0, 1000);

const options = {
  pin: required(pin, "A converter's channel, such as `dac:0`."),
  bits: defaulted(wholeNumber(1, 24), "12", "The converter's resolution. An MCP4725 has 12."),
  reference: defaulted(
    decimal(0.1, 1000),
    "3.3",
    "The volts at full scale: its supply or, after an amplifier, what that makes of it.",
  ),
  min: defaulted(volts, "0", "The volts just above 0%. Off is always 0 V."),
  max: optional(volts, "The volts at 100%. By default `reference`."),
  fade: lightOptions.fade,
  start: powerOptions.start,
  stop: defaulted(choice("off", "keep"), "off", "Its state once the service has stopped or crashed."),
  max_on: powerOptions.max_on,
};
type Options = ValuesOf<typeof options>;

type AnalogCommand = LightCommand | { readonly name: "volts"; readonly volts: number };

/** Level 0 is off, so `min` itself needs one just above. */
const LEAST_LEVEL: Fraction = 1e-9;

function analogMachine(values: Options): Machine<LightState, AnalogCommand, LightMemory> {
  const { reference, min, max = reference } = values;
  const inner = lightMachine(asLight(values));
  const voltsAt = (level: Fraction): number => (level === 0 ? 0 : min + level * (max - min));
  const scaled = (turn: Turn): Turn =>
    showingWith(turn, (level, until) => turn.drive(0, voltsAt(level) / reference, until));

  return {
    start: (boot, turn) => inner.start(boot, scaled(turn)),
    step(state, input, turn) {
      if (input.type !== "command") return inner.step(state, input, scaled(turn));
      const { command } = input;
      if (command.name !== "volts") return inner.step(state, { ...input, command }, scaled(turn));
      if (command.volts !== 0 && (command.volts < min || command.volts > max)) {
        turn.refuse(`gives only ${min} V to ${max} V`);
        return state;
      }
      const level = command.volts === 0 ? 0 : Math.max(LEAST_LEVEL, (command.volts - min) / (max - min));
      return inner.step(state, { ...input, command: { name: "set", level } }, scaled(turn));
    },
    status(state) {
      const status = inner.status(state);
      return { ...status, detail: `${Number(voltsAt(effectiveLevel(status)).toFixed(3))} V` };
    },
    remember: inner.remember,
  };
}

function checkAnalog(values: Options): Finding[] {
  const { reference, min, max = reference } = values;
  return [
    ...checkPower({ ...values, active: "high" }),
    ...(values.pin.chip === undefined
      ? [
          error(
            "pin",
            "the header has no analogue output",
            "Add a [chip.dac] with the converter's device, and write pin = dac:0.",
          ),
        ]
      : []),
    ...(max > reference
      ? [error("max", `max is beyond the reference of ${reference} V`, "Lower it, or correct reference.")]
      : []),
    ...(min >= max ? [error("min", `min must be below ${max} V`, "Lower it.")] : []),
  ];
}

export const analog = defineKind({
  name: "analog",
  role: "output",
  summary: "A voltage from a converter such as the MCP4725. It comes on at its last level.",
  options,
  states: POWER_STATES,
  measure: "level",
  commands: {
    ...powerCommands,
    set: {
      description: "Goes to that level between `min` and `max`, over the time given or else over `fade`.",
      arguments: { level: levelArgument, fade: optional(fadeTime, "How long the change takes.") },
    },
    volts: { description: "Goes to that voltage.", arguments: { volts: required(volts, "The voltage.") } },
  },
  memory: lightMemory,
  outputs: ({ pin: channel, bits, stop }) => [
    { pin: channel, activeLow: false, stop, pwm: { source: "analog", hertz: 0, bits } },
  ],
  check: (thing) => checkAnalog(thing.options),
  machine: (thing) => analogMachine(thing.options),
});
