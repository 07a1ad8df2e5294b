import * as z from "zod/mini";
import { defineKind } from "../../engine/kind.ts";
import { type Change, type Machine, type Turn, UNAVAILABLE } from "../../engine/machine.ts";
import { type Fraction, LONG_AGO, type Micros, NEVER } from "../../values/quantities.ts";
import { checkThermostat, type ThermostatOptions, thermostatOptions } from "./options.ts";

const LEAST_SPEED: Fraction = 0.01;

/** `offAt` is absent while it is on, so a crash counts as having switched it off at the next start. */
const memory = z.object({ offAt: z.optional(z.number()) });

interface State {
  readonly level: Fraction;
  readonly switchedAt: Micros;
  readonly isFaulty: boolean;
  readonly isOverridden: boolean;
}

function thermostatMachine(self: string, options: ThermostatOptions): Machine<State, never, z.infer<typeof memory>> {
  const { sensor, output: outputs, on_at, off_at, full_at, min_on, min_off, on_fault, override } = options;
  /** 0 at off_at and 1 at `mark`, whether it heats or cools. */
  const progress = (value: number, mark: number): number => (value - off_at) / (mark - off_at);

  function demand(value: number, wasOn: boolean): Fraction {
    if (wasOn ? progress(value, on_at) <= 0 : progress(value, on_at) < 1) return 0;
    return full_at === undefined
      ? 1
      : Math.min(1, Math.max(LEAST_SPEED, Math.round(progress(value, full_at) * 100) / 100));
  }

  function takeOver(state: State, turn: Turn): State {
    for (const id of outputs) turn.command(id, { name: "set", level: state.level });
    turn.setTimer("override", NEVER);
    return { ...state, isOverridden: false };
  }

  function regulate(state: State, turn: Turn): State {
    const { state: health, value } = turn.statusOf(sensor);
    const isFaulty = health === "failed" || health === UNAVAILABLE;
    const wasOn = state.level > 0;
    const wanted = isFaulty ? on_fault : value === undefined ? 0 : demand(value, wasOn);
    const switches = wanted > 0 !== wasOn;
    const allowedAt = state.switchedAt + (wasOn ? (isFaulty ? 0 : min_on) : min_off);
    const mustWait = switches && allowedAt > turn.now;
    turn.setTimer("minimum", mustWait ? allowedAt : NEVER);
    const level = mustWait ? state.level : wanted;
    const switched = switches && !mustWait;
    const next = { ...state, level, isFaulty, switchedAt: switched ? turn.now : state.switchedAt };
    // A new speed waits out an override. Switching, and a failing sensor, end one.
    const acts = switched || (isFaulty && !state.isFaulty) || (level !== state.level && !state.isOverridden);
    return acts ? takeOver(next, turn) : next;
  }

  function compareOutputs(state: State, { cause }: Change, turn: Turn): State {
    const mayHaveOtherSpeed = state.level > 0 && cause.type === "command" && cause.sender !== self;
    const isOverridden =
      mayHaveOtherSpeed || outputs.some((id) => (turn.statusOf(id).state === "on") !== state.level > 0);
    if (isOverridden !== state.isOverridden) turn.setTimer("override", isOverridden ? turn.now + override : NEVER);
    return { ...state, isOverridden };
  }

  return {
    watches: [sensor, ...outputs],
    start({ memory: stored, timeShift, previous }, turn) {
      const switchedAt = stored ? Math.min(turn.now, (stored.offAt ?? NEVER) + timeShift) : LONG_AGO;
      return takeOver(regulate(previous ?? { level: 0, switchedAt, isFaulty: false, isOverridden: false }, turn), turn);
    },
    step(state, input, turn) {
      if (input.type === "change" && input.thing !== sensor) return compareOutputs(state, input, turn);
      return regulate(input.type === "timer" && input.name === "override" ? takeOver(state, turn) : state, turn);
    },
    status: ({ level, isFaulty }) => ({ state: isFaulty ? "fault" : level > 0 ? "on" : "off" }),
    remember: ({ level, switchedAt }) =>
      min_off === 0 || switchedAt === LONG_AGO ? undefined : { offAt: level > 0 ? undefined : switchedAt },
  };
}

export const thermostat = defineKind({
  name: "thermostat",
  role: "rule",
  summary: "Heats or cools by a sensor, with hysteresis. It is off until the sensor's first reading.",
  options: thermostatOptions,
  states: ["on", "off", "fault"],
  memory,
  influence: ({ output }) => ({ holds: output }),
  check: ({ options }, house) => checkThermostat(options, house),
  machine: ({ id, options }) => thermostatMachine(id, options),
});
