import * as z from "zod/mini";
import { defineKind } from "../../engine/kind.ts";
import type { Machine, Turn } from "../../engine/machine.ts";
import { defaulted, required, type ValuesOf } from "../../engine/options.ts";
import { choice } from "../../values/keywords.ts";
import { pin } from "../../values/pin.ts";
import { NEVER } from "../../values/quantities.ts";
import { asLight, showingWith } from "../levelled.ts";
import { lightCommands } from "../light/index.ts";
import { type LightCommand, type LightState, lightMachine, lightMemory } from "../light/machine.ts";
import { lightOptions } from "../light/options.ts";
import { checkPower, POWER_STATES, powerOptions, SWITCH_OFF, SWITCH_ON } from "../power.ts";
import { checkPwm, pwmOutputs } from "../pwm.ts";
import { BLACK, type Colour, colour, sharesOf } from "./colour.ts";

const options = {
  red: required(pin, "The red pin, or a channel of a PWM chip."),
  green: required(pin, "The green one."),
  blue: required(pin, "The blue one."),
  ...powerOptions,
  active: defaulted(choice("low", "high"), "high", "The level that lights it. `low` suits an LED with a common anode."),
  pwm: defaulted(choice("auto", "software"), "auto", "`auto` takes the kernel's PWM for each pin that has it."),
  frequency: lightOptions.frequency,
  gamma: { ...lightOptions.gamma, description: "Each pin's duty = (level × its share of the colour)^gamma." },
  fade: lightOptions.fade,
  colour: defaulted(colour, "white", "Its colour until it is given another, which it remembers."),
};

const memory = z.extend(lightMemory, { colour: z.optional(z.string().check(z.regex(/^#[\da-f]{6}$/))) });

type RgbCommand = LightCommand | { readonly name: "colour" | "color"; readonly colour: Colour };

interface State {
  readonly light: LightState;
  /** Undefined while it has the config's. */
  readonly colour: Colour | undefined;
}

function rgbMachine(values: ValuesOf<typeof options>): Machine<State, RgbCommand, z.infer<typeof memory>> {
  const inner = lightMachine(asLight(values));

  function tinted(tint: Colour | undefined, turn: Turn): Turn {
    return showingWith(turn, (duty, until) => {
      for (const [line, share] of sharesOf(tint ?? values.colour).entries())
        turn.drive(line, duty * share ** values.gamma, share > 0 ? until : NEVER);
    });
  }

  function paint(state: State, tint: Colour, turn: Turn): State {
    const [command, next] = tint === BLACK ? [SWITCH_OFF, state.colour] : [SWITCH_ON, tint];
    const light = inner.step(
      state.light,
      { type: "command", sender: "", command, cause: undefined },
      tinted(next, turn),
    );
    return { light, colour: next };
  }

  return {
    start(boot, turn) {
      const stored = boot.memory?.colour;
      return { light: inner.start({ ...boot, previous: boot.previous?.light }, tinted(stored, turn)), colour: stored };
    },
    step(state, input, turn) {
      const own = tinted(state.colour, turn);
      if (input.type !== "command") return { ...state, light: inner.step(state.light, input, own) };
      const { command } = input;
      if ("colour" in command) return paint(state, command.colour, turn);
      return { ...state, light: inner.step(state.light, { ...input, command }, own) };
    },
    status: ({ light, colour: tint }) => ({ ...inner.status(light), detail: tint ?? values.colour }),
    remember: ({ light, colour: tint }) => ({ ...inner.remember(light), colour: tint }),
  };
}

const colourArgument = { colour: required(colour, "The colour.") };

export const rgbLight = defineKind({
  name: "rgb_light",
  role: "output",
  summary: "A coloured lamp on three PWM pins. It has a level as a `light` does, and a colour.",
  options,
  states: POWER_STATES,
  measure: "level",
  commands: {
    ...lightCommands,
    colour: {
      description: "Switches it on in that colour, at its level. Black switches it off.",
      arguments: colourArgument,
    },
    color: { description: "The same as `colour`.", arguments: colourArgument },
  },
  memory,
  outputs: (values) => [values.red, values.green, values.blue].flatMap((line) => pwmOutputs({ ...values, pin: line })),
  check: ({ options: values }) => [...checkPower(values), ...checkPwm({ ...values, pin: values.red })],
  machine: (thing) => rgbMachine(thing.options),
});
