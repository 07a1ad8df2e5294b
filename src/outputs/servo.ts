import { error, type Finding } from "../engine/finding.ts";
import { defineKind, type OutputWiring } from "../engine/kind.ts";
import type { Machine, Turn } from "../engine/machine.ts";
import { defaulted, optional, required, type ValuesOf } from "../engine/options.ts";
import { choice, yesOrNo } from "../values/keywords.ts";
import { pwmChoice } from "../values/pin.ts";
import { decimal, duration, type Fraction, frequency, MILLISECOND, NEVER, SECOND } from "../values/quantities.ts";
import { asLight, showingWith } from "./levelled.ts";
import { type LightCommand, type LightMemory, type LightState, lightMachine, lightMemory } from "./light/machine.ts";
import { fadeTime } from "./light/options.ts";
import { levelArgument, POWER_STATES, powerOptions } from "./power.ts";
import { checkPwm, pinOrChannel, pwmOutputs } from "./pwm.ts";

const pulseWidth = duration(500, 2500);

const options = {
  pin: pinOrChannel,
  pwm: defaulted(pwmChoice, "auto", "What makes its pulses. With software PWM it may tremble."),
  frequency: defaulted(frequency(40, 333), "50Hz", "How often it gets a pulse."),
  min_pulse: defaulted(pulseWidth, "1ms", "The shortest pulse, from 500us."),
  max_pulse: defaulted(pulseWidth, "2ms", "The longest, up to 2500us."),
  reverse: defaulted(yesOrNo, "no", "Puts 0% at `max_pulse`."),
  range: defaulted(decimal(1, 3600), "180", "The degrees from 0% to 100%, for `angle`."),
  travel: defaulted(fadeTime, "0", "How long a move takes. 0 is as fast as it can."),
  hold: optional(duration(100 * MILLISECOND), "It goes limp this long after a move, which ends its hum."),
  start: defaulted(
    choice("off", "on", "restore"),
    "off",
    "Where it goes when the service starts. At a stop it goes limp.",
  ),
  max_on: { ...powerOptions.max_on, description: "It goes back to 0% after this long." },
};
type Options = ValuesOf<typeof options>;

type ServoCommand = LightCommand | { readonly name: "release" } | { readonly name: "angle"; readonly degrees: number };

interface State {
  readonly light: LightState;
  readonly isLimp: boolean;
}

function servoMachine(values: Options): Machine<State, ServoCommand, LightMemory> {
  const { min_pulse, max_pulse, reverse, range, hold = NEVER } = values;
  const inner = lightMachine(asLight({ ...values, fade: values.travel }));

  function point(position: Fraction, turn: Turn): void {
    const width = min_pulse + (reverse ? 1 - position : position) * (max_pulse - min_pulse);
    turn.drive(0, (width * values.frequency) / SECOND, turn.now + hold);
    turn.setTimer("hold", turn.now + hold);
  }

  function move(state: State, step: (turn: Turn) => LightState, turn: Turn): State {
    let { isLimp } = state;
    const light = step(
      showingWith(turn, (position) => {
        point(position, turn);
        isLimp = false;
      }),
    );
    return { light, isLimp };
  }

  function goLimp({ light }: State, turn: Turn): State {
    turn.drive(0, 0, NEVER);
    for (const name of ["hold", "fade"]) turn.setTimer(name, NEVER);
    return { light: { ...light, fade: undefined }, isLimp: true };
  }

  function obey(state: State, command: ServoCommand, turn: Turn): State {
    if (command.name === "release") return goLimp(state, turn);
    if (command.name === "angle" && command.degrees > range) {
      turn.refuse(`turns no further than ${range} degrees`);
      return state;
    }
    const plain: LightCommand = command.name === "angle" ? { name: "set", level: command.degrees / range } : command;
    const input = { type: "command", sender: "", command: plain, cause: undefined } as const;
    const moved = move(state, (own) => inner.step(state.light, input, own), turn);
    // A lamp that is off ignores `off`, but a limp servo may have been pushed.
    if (moved.isLimp) point(0, turn);
    return { ...moved, isLimp: false };
  }

  return {
    start: (boot, turn) => ({
      light: inner.start(
        { ...boot, previous: boot.previous?.light },
        showingWith(turn, (position) => point(position, turn)),
      ),
      isLimp: false,
    }),
    step(state, input, turn) {
      if (input.type === "command") return obey(state, input.command, turn);
      if (input.type === "timer" && input.name === "hold") return goLimp(state, turn);
      return move(state, (own) => inner.step(state.light, input, own), turn);
    },
    status: ({ light, isLimp }) => ({ ...inner.status(light), detail: isLimp ? "limp" : undefined }),
    remember: ({ light }) => inner.remember(light),
  };
}

function servoOutputs(values: Options): OutputWiring[] {
  return pwmOutputs({ ...values, active: "high", stop: "off" }).map(({ pwm, ...wiring }) => ({
    ...wiring,
    pwm: pwm && { ...pwm, isServo: true },
  }));
}

function checkServo(values: Options): Finding[] {
  return [
    ...checkPwm({ ...values, active: "high", stop: "off" }),
    ...(values.pwm === "off" ? [error("pwm", "a servo needs PWM", "Use pwm = auto.")] : []),
    ...(values.min_pulse < values.max_pulse
      ? []
      : [error("min_pulse", "min_pulse must be shorter than max_pulse", "To turn the other way, use reverse = yes.")]),
  ];
}

export const servo = defineKind({
  name: "servo",
  role: "output",
  summary:
    "A hobby servo. Its level is its position: `off` is at 0%, and `on` is at its last other one, at first 100%.",
  options,
  states: POWER_STATES,
  measure: "level",
  commands: {
    on: { description: "Goes to its last position other than 0%." },
    off: { description: "Goes to 0%." },
    toggle: { description: "Goes from one of those to the other." },
    pulse: {
      description: "As `on`, and goes back after that long.",
      arguments: { duration: required(duration(MILLISECOND), "How long it stays.") },
    },
    set: {
      description: "Goes to that position, over the time given or else over `travel`.",
      arguments: { level: levelArgument, fade: optional(fadeTime, "How long the move takes.") },
    },
    angle: { description: "Goes to that angle.", arguments: { degrees: required(decimal(0, 3600), "From 0%.") } },
    release: { description: "Goes limp until the next move." },
  },
  memory: lightMemory,
  outputs: servoOutputs,
  check: (thing) => checkServo(thing.options),
  machine: (thing) => servoMachine(thing.options),
});
