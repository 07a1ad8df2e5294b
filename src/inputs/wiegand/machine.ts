import type { Machine, Turn } from "../../engine/machine.ts";
import { LONG_AGO, MILLISECOND, MINUTE, type Micros } from "../../values/quantities.ts";
import { type Entry, typeKey } from "../code-entry.ts";
import { emitCredential } from "../reader.ts";
import { LONGEST_FRAME } from "./card-format.ts";
import type { CardFormat } from "./cards.ts";
import { findTimingFault, type Pulse, type Reading, readFrame, sequenceAfter } from "./frame.ts";
import type { WiegandOptions } from "./options.ts";

/** For this long after a bad frame, the lines are suspect, and another one continues the run. */
const SUSPECT_FOR = 900 * MILLISECOND;
/** A run this long is noise. */
const NOISY_RUN = 5;
/** Noise that comes back sooner is the same fault. */
const SAME_FAULT_FOR = 10 * MINUTE;

export interface WiegandState {
  /** Of the frame under way. It stops growing one past the longest frame. */
  readonly pulses: readonly Pulse[];
  /** The highest so far, and the highest before this frame. */
  readonly sequence: number;
  readonly sequenceBefore: number;
  readonly entry: Entry | undefined;
  readonly badRun: number;
  readonly lastBadAt: Micros;
  readonly lastNoiseAt: Micros;
}

/** `minKeyInterval` is that of `[access]`. */
export function wiegandMachine(
  options: WiegandOptions,
  formats: readonly CardFormat[],
  minKeyInterval: Micros,
): Machine<WiegandState, never, never> {
  function noteNoise(state: WiegandState, turn: Turn): WiegandState {
    if (turn.now - state.lastNoiseAt > SAME_FAULT_FOR) {
      turn.notice(
        "warning",
        "has noise on its lines. Check the wiring, above all that reader and board share a ground",
      );
    }
    return { ...state, entry: undefined, badRun: NOISY_RUN, lastBadAt: turn.now, lastNoiseAt: turn.now };
  }

  function addPulse(state: WiegandState, pulse: Pulse, turn: Turn): WiegandState {
    const sequence = sequenceAfter(pulse.sequence, state.sequence) > 0 ? pulse.sequence : state.sequence;
    turn.setTimer("frame", turn.now + options.frame_gap);
    if (state.pulses.length > LONGEST_FRAME) return noteNoise({ ...state, sequence }, turn);
    return { ...state, sequence, pulses: [...state.pulses, pulse] };
  }

  function refuse(state: WiegandState, { problem, isSwapped }: Reading & { type: "error" }, turn: Turn): WiegandState {
    const badRun = turn.now - state.lastBadAt < SUSPECT_FOR ? state.badRun + 1 : 1;
    turn.emit("read_error");
    if (badRun >= NOISY_RUN) return noteNoise(state, turn);
    turn.notice(isSwapped ? "warning" : "info", `dropped a frame: ${problem}`);
    return { ...state, badRun, lastBadAt: turn.now };
  }

  function accept(state: WiegandState, reading: Exclude<Reading, { type: "error" }>, turn: Turn): WiegandState {
    const { entry } = state;
    if (minKeyInterval > 0 && entry && turn.now - entry.lastKeyAt <= minKeyInterval) {
      emitCredential({ type: "overspeed" }, turn);
      return { ...state, entry: undefined };
    }
    if (reading.type !== "key") {
      if (reading.doubt) turn.notice("warning", `took a frame despite a fault: ${reading.doubt}`);
      emitCredential(reading, turn);
      return state;
    }
    const typed = typeKey(entry, reading.key, turn.now, options);
    if (typed.code !== undefined) emitCredential({ type: "code", code: typed.code }, turn);
    return { ...state, entry: typed.entry };
  }

  function endFrame(before: WiegandState, turn: Turn): WiegandState {
    const pulses = before.pulses.toSorted((a, b) => sequenceAfter(a.sequence, b.sequence));
    const state = { ...before, pulses: [], sequenceBefore: before.sequence };
    const isSuspect = (pulses[0]?.at ?? turn.now) - state.lastBadAt < SUSPECT_FOR;
    const problem = findTimingFault(pulses, before.sequenceBefore, isSuspect);
    if (problem) return refuse(state, { type: "error", problem }, turn);
    const reading = readFrame(pulses.map(({ line }) => line).join(""), formats, options);
    if (reading.type === "error") return refuse(state, reading, turn);
    // Four bits have no check of their own, and noise makes them all the time.
    return pulses.length === 4 && isSuspect && state.badRun >= NOISY_RUN ? state : accept(state, reading, turn);
  }

  return {
    start: () => ({
      pulses: [],
      sequence: 0,
      sequenceBefore: 0,
      entry: undefined,
      badRun: 0,
      lastBadAt: LONG_AGO,
      lastNoiseAt: LONG_AGO,
    }),
    step: (state, input, turn) => (input.type === "pulse" ? addPulse(state, input, turn) : endFrame(state, turn)),
  };
}
