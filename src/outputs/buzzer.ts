import { defineKind } from "../engine/kind.ts";
import type { Machine, Turn } from "../engine/machine.ts";
import { defaulted, optional, required, type ValuesOf } from "../engine/options.ts";
import { choice } from "../values/keywords.ts";
import { pwmChoice } from "../values/pin.ts";
import { duration, formatFrequency, frequency, MILLISECOND, type Micros, NEVER } from "../values/quantities.ts";
import { melody, type Note, pitch } from "./melody.ts";
import { nextBeat, PATTERN_TIMER, type Pattern, pattern } from "./pattern.ts";
import {
  checkPower,
  type OutputCommand,
  POWER_STATES,
  type Power,
  powerCommands,
  powerOptions,
  SWITCH_OFF,
  statusOfPower,
  wantsOn,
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
const USUAL_TONE = 500 * MILLISECOND;
/** Between notes, so that two of one pitch can be told apart. */
const BREATH = 10 * MILLISECOND;
const NOTE_TIMER = "note";

type BuzzerCommand =
  | OutputCommand
  | { readonly name: "play"; readonly pattern: Pattern }
  | { readonly name: "tone"; readonly pitch: number; readonly duration?: Micros }
  | { readonly name: "melody"; readonly notes: readonly Note[] };

interface State {
  readonly power: Power;
  readonly rest: Pattern;
  /** The rest of a melody. */
  readonly notes?: readonly Note[];
  /** Of a tone or a note. */
  readonly hertz?: number | undefined;
}

function buzzerMachine(values: ValuesOf<typeof options>): Machine<State, BuzzerCommand, never> {
  const isPassive = values.pwm !== "off";
  const inner = switchMachine(values, isPassive ? SQUARE_WAVE : 1);

  function sound(before: Power, command: OutputCommand, hertz: number | undefined, turn: Turn): State {
    if (isPassive && wantsOn(command, before.on)) turn.tune(0, hertz ?? values.frequency);
    return {
      power: inner.step(before, { type: "command", sender: "", command, cause: undefined }, turn),
      rest: [],
      hertz,
    };
  }

  function play(before: Power, beats: Pattern, turn: Turn): State {
    const { pulse = SWITCH_OFF, rest = [] } = nextBeat(beats, turn) ?? {};
    return { ...sound(before, pulse, undefined, turn), rest };
  }

  function sing(before: Power, [note, ...notes]: readonly Note[], turn: Turn): State {
    if (note && notes.length > 0) turn.setTimer(NOTE_TIMER, turn.now + note.length);
    if (!note?.hertz) return { ...sound(before, SWITCH_OFF, undefined, turn), notes };
    const sounding = note.length - Math.min(BREATH, note.length / 2);
    return { ...sound(before, { name: "pulse", duration: Math.round(sounding) }, note.hertz, turn), notes };
  }

  function obey(power: Power, command: BuzzerCommand, turn: Turn): State {
    for (const name of [PATTERN_TIMER, NOTE_TIMER]) turn.setTimer(name, NEVER);
    if (command.name === "play") return play(power, command.pattern, turn);
    if (command.name === "melody") return sing(power, command.notes, turn);
    if (command.name !== "tone") return sound(power, command, undefined, turn);
    return sound(power, { name: "pulse", duration: command.duration ?? USUAL_TONE }, command.pitch, turn);
  }

  return {
    start: (boot, turn) => ({ power: inner.start({ ...boot, previous: boot.previous?.power }, turn), rest: [] }),
    step(state, input, turn) {
      if (input.type === "command") return obey(state.power, input.command, turn);
      if (input.type === "timer" && input.name === PATTERN_TIMER) return play(state.power, state.rest, turn);
      if (input.type === "timer" && input.name === NOTE_TIMER) return sing(state.power, state.notes ?? [], turn);
      return { ...state, power: inner.step(state.power, input, turn) };
    },
    status: ({ power, hertz }) =>
      power.on && hertz && isPassive ? { state: "on", detail: formatFrequency(hertz) } : statusOfPower(power),
  };
}

export const buzzer = defineKind({
  name: "buzzer",
  role: "output",
  summary: "A buzzer or a chime.",
  options,
  states: POWER_STATES,
  measure: "level",
  commands: {
    ...powerCommands,
    play: {
      description: "Plays a pattern once. Any other command ends it.",
      arguments: { pattern: required(pattern, "What it plays.") },
      takesRest: true,
    },
    tone: {
      description:
        "Sounds a note such as `a4` or `440Hz`, for that long or else for 500ms. Only a passive buzzer has pitches.",
      arguments: { pitch: required(pitch, "The note."), duration: optional(duration(MILLISECOND), "How long.") },
    },
    melody: {
      description:
        "Plays `ding_dong`, `success`, `failure`, `westminster`, or notes such as `e5:400ms rest:100ms c5`, by default 250ms each.",
      arguments: { notes: required(melody, "What it plays.") },
      takesRest: true,
    },
  },
  outputs: pwmOutputs,
  check: (thing) => [...checkPower(thing.options), ...checkPwm(thing.options)],
  machine: (thing) => buzzerMachine(thing.options),
});
