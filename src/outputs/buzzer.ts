import { defineKind } from "../engine/kind.ts";
import type { Machine, Turn } from "../engine/machine.ts";
import { defaulted, required, type ValuesOf } from "../engine/options.ts";
import { choice } from "../values/keywords.ts";
import { pwmChoice } from "../values/pin.ts";
import { frequency, NEVER } from "../values/quantities.ts";
import { nextBeat, PATTERN_TIMER, type Pattern, pattern } from "./pattern.ts";
import {
  checkPower,
  type OutputCommand,
  type Power,
  powerCommands,
  powerOptions,
  SWITCH_OFF,
  statusOfPower,
} from "./power.ts";
import { checkPwm, pinOrChannel, pwmOutputs } from "./pwm.ts";
import { switchMachine } from "./switch.ts";

const options = {
  pin: pinOrChannel,
  ...powerOptions,
  start: defaulted(choice("off", "on"), "off", "Its state when the service starts."),
  pwm: defaulted(pwmChoice, "off", "For a passive buzzer, which needs a tone and not a level."),
  frequency: defaulted(frequency(20, 20_000), "2kHz", "The tone of a passive buzzer."),
};

const SQUARE_WAVE = 0.5;

type BuzzerCommand = OutputCommand | { readonly name: "play"; readonly pattern: Pattern };

interface State {
  readonly power: Power;
  readonly rest: Pattern;
}

function buzzerMachine(values: ValuesOf<typeof options>): Machine<State, BuzzerCommand, never> {
  const inner = switchMachine(values, values.pwm === "off" ? 1 : SQUARE_WAVE);

  function play(before: Power, beats: Pattern, turn: Turn): State {
    const { pulse: command = SWITCH_OFF, rest = [] } = nextBeat(beats, turn) ?? {};
    return { power: inner.step(before, { type: "command", sender: "", command, cause: undefined }, turn), rest };
  }

  return {
    start: (boot, turn) => ({ power: inner.start({ ...boot, previous: boot.previous?.power }, turn), rest: [] }),
    step({ power, rest }, input, turn) {
      if (input.type === "timer" && input.name === PATTERN_TIMER) return play(power, rest, turn);
      if (input.type !== "command") return { power: inner.step(power, input, turn), rest };
      if (input.command.name === "play") return play(power, input.command.pattern, turn);
      turn.setTimer(PATTERN_TIMER, NEVER);
      return { power: inner.step(power, { ...input, command: input.command }, turn), rest: [] };
    },
    status: ({ power }) => statusOfPower(power),
  };
}

export const buzzer = defineKind({
  name: "buzzer",
  role: "output",
  summary: "A buzzer or a chime.",
  options,
  states: ["on", "off"],
  measure: "level",
  commands: {
    ...powerCommands,
    play: {
      description: "Plays a pattern once. Any other command ends it.",
      arguments: { pattern: required(pattern, "What it plays.") },
      takesRest: true,
    },
  },
  outputs: pwmOutputs,
  check: (thing) => [...checkPower(thing.options), ...checkPwm(thing.options)],
  machine: (thing) => buzzerMachine(thing.options),
});
