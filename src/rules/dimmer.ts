import { error } from "../engine/finding.ts";
import { defineKind } from "../engine/kind.ts";
import { effectiveLevel, type Machine, type Turn, UNAVAILABLE } from "../engine/machine.ts";
import { defaulted, optional, required, type ValuesOf } from "../engine/options.ts";
import { isDimmable } from "../outputs/light/options.ts";
import { type OutputCommand, SWITCH_OFF, SWITCH_ON } from "../outputs/power.ts";
import { reference } from "../values/names.ts";
import { type Fraction, percent } from "../values/quantities.ts";
import { list } from "../values/value-type.ts";

const options = {
  encoder: required(list(reference("encoder")), "The knobs. Each works alone."),
  light: required(list(reference("light", "rgb_light", "fan", "servo", "analog")), "What they turn up and down."),
  step: defaulted(percent(0.001, 1), "5%", "The change for each click. Below the last step is off."),
  button: optional(list(reference("button")), "A press switches them off, or on at their last levels."),
};

const SLACK = 1e-6;

/** Holds nothing about the lights: it asks them, so it agrees with whatever else switches them. */
function dimmerMachine({
  encoder,
  light: lights,
  step,
  button = [],
}: ValuesOf<typeof options>): Machine<undefined, never> {
  function commandFor(event: string, level: Fraction): OutputCommand {
    if (event === "press") return level > 0 ? SWITCH_OFF : SWITCH_ON;
    const steps = event === "clockwise" ? Math.floor(level / step + SLACK) + 1 : Math.ceil(level / step - SLACK) - 1;
    return { name: "set", level: Math.min(1, Math.max(0, Number((steps * step).toFixed(6)))), fade: 0 };
  }

  function act(event: string, turn: Turn): void {
    const present = lights.filter((id) => turn.statusOf(id).state !== UNAVAILABLE);
    const command = commandFor(event, Math.max(0, ...present.map((id) => effectiveLevel(turn.statusOf(id)))));
    for (const id of present) turn.command(id, command);
  }

  return {
    listens: [
      ...encoder.flatMap((thing) => ["clockwise", "anticlockwise"].map((event) => ({ thing, event }))),
      ...button.map((thing) => ({ thing, event: "press" })),
    ],
    start: () => undefined,
    step: (_state, input, turn) => (input.type === "event" ? void act(input.name, turn) : undefined),
  };
}

export const dimmer = defineKind({
  name: "dimmer",
  role: "rule",
  summary: "Rotary encoders that dim lights, or set any other level.",
  options,
  influence: ({ light }) => ({ switches: light }),
  check: ({ options: { light } }, house) =>
    light
      .filter((id) => house.get(id) && !isDimmable(id, house))
      .map((id) => error("light", `${id} has no levels`, "Give it pwm = auto.")),
  machine: (thing) => dimmerMachine(thing.options),
});
