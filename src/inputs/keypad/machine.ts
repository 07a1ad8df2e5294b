import type { Machine, Status, Turn } from "../../engine/machine.ts";
import { samplingOracle } from "../../engine/sampling.ts";
import { MILLISECOND, type Micros, NEVER, SECOND } from "../../values/quantities.ts";
import { type Entry, KEYS, typeKey } from "../code-entry.ts";
import { emitCredential } from "../reader.ts";
import { type KeypadOptions, LETTER_KEYS, layoutOf } from "./options.ts";

/** A key that is held for longer is no longer scanned, and only its column is watched. */
const LONGEST_SCANNING = 3 * SECOND;
const TICK_TIME = 30 * MILLISECOND;
/** A pulse that ran out would be logged, and give away the length of a code. So it is ended early, and is only the backstop. */
const TICK = { name: "pulse", duration: 2 * TICK_TIME, isRoutine: true };
const TICK_END = { name: "off", isRoutine: true };
const READY: Status = { state: "ready" };

/** Keys are numbered row by row. */
type Keys = readonly number[];

export interface KeypadState {
  /** While `idle` and `looking`, all rows are low, so that any key pulls its column down. An edge has `overtaken` a look. */
  readonly phase: "idle" | "looking" | "overtaken" | "scanning" | "pausing";
  readonly row: number;
  /** By the scan under way, and by the one before. */
  readonly seen: Keys;
  readonly seenBefore: Keys | undefined;
  /** What two scans have agreed on, and since when. */
  readonly down: Keys;
  readonly since: Micros;
  readonly entry: Entry | undefined;
}

const AT_REST: KeypadState = {
  phase: "idle",
  row: 0,
  seen: [],
  seenBefore: undefined,
  down: [],
  since: 0,
  entry: undefined,
};

/** `minKeyInterval` is that of `[access]`. */
export function keypadMachine(
  id: string,
  options: KeypadOptions,
  minKeyInterval: Micros,
): Machine<KeypadState, never, never> {
  const { rows, columns, debounce, buzzer } = options;
  const labels = layoutOf(options).join("");

  function select(only: number | undefined, turn: Turn): void {
    for (const row of rows.keys()) turn.drive(row, Number(only === undefined || row === only), NEVER);
  }

  function look(state: KeypadState, turn: Turn): KeypadState {
    turn.ask(samplingOracle, id);
    return { ...state, phase: "looking" };
  }

  function scanRow(state: KeypadState, row: number, seen: Keys, turn: Turn): KeypadState {
    select(row, turn);
    turn.ask(samplingOracle, id);
    return { ...state, phase: "scanning", row, seen };
  }

  function press(entry: Entry | undefined, key: string, turn: Turn): Entry | undefined {
    if (buzzer && key !== "-") turn.command(buzzer, TICK);
    if (LETTER_KEYS.includes(key)) turn.emit(`key_${key.toLowerCase()}`);
    if (!KEYS.includes(key)) return entry;
    if (minKeyInterval > 0 && entry && turn.now - entry.lastKeyAt <= minKeyInterval) {
      emitCredential({ type: "overspeed" }, turn);
      return undefined;
    }
    const typed = typeKey(entry, key, turn.now, options);
    if (typed.code !== undefined) emitCredential({ type: "code", code: typed.code }, turn);
    // Whatever answers a code may want the buzzer.
    else if (buzzer) turn.setTimer("tick", turn.now + TICK_TIME);
    return typed.entry;
  }

  /** A finger may land on the next key before it has left the last. With three down, the matrix shows a fourth. */
  function agree(state: KeypadState, keys: Keys, turn: Turn): KeypadState {
    if (String(keys) === String(state.down)) return state;
    const [fresh, another] = keys.filter((key) => !state.down.includes(key));
    const isPress = fresh !== undefined && another === undefined && keys.length <= 2;
    return {
      ...state,
      down: keys,
      since: turn.now,
      entry: isPress ? press(state.entry, labels.charAt(fresh), turn) : state.entry,
    };
  }

  function endScan(before: KeypadState, seen: Keys, turn: Turn): KeypadState {
    select(undefined, turn);
    const isSteady = before.seenBefore !== undefined && String(seen) === String(before.seenBefore);
    const state = isSteady ? agree(before, seen, turn) : before;
    if (isSteady && (seen.length === 0 || turn.now - state.since > LONGEST_SCANNING)) return look(state, turn);
    turn.setTimer("scan", turn.now + debounce);
    return { ...state, phase: "pausing", seenBefore: seen };
  }

  function onSample(state: KeypadState, levels: readonly boolean[], turn: Turn): KeypadState {
    if (state.phase === "overtaken") return look(state, turn);
    if (state.phase === "looking") {
      const isAsKnown = levels.every(
        (isLow, column) => isLow === state.down.some((key) => key % columns.length === column),
      );
      if (isAsKnown) return { ...state, phase: "idle" };
      return scanRow({ ...state, seenBefore: undefined, since: turn.now }, 0, [], turn);
    }
    if (state.phase !== "scanning") return state;
    const seen = [
      ...state.seen,
      ...levels.flatMap((isLow, column) => (isLow ? state.row * columns.length + column : [])),
    ];
    return state.row + 1 < rows.length ? scanRow(state, state.row + 1, seen, turn) : endScan(state, seen, turn);
  }

  function reset(turn: Turn): KeypadState {
    select(undefined, turn);
    turn.setTimer("scan", NEVER);
    return AT_REST;
  }

  return {
    start: (_boot, turn) => reset(turn),
    step(state, input, turn) {
      if (input.type === "answer") return onSample(state, samplingOracle.read(input).answer, turn);
      if (input.type === "timer" && input.name === "scan") return scanRow(state, 0, [], turn);
      if (input.type === "timer") {
        if (buzzer) turn.command(buzzer, TICK_END);
        return state;
      }
      if (input.type === "reach") return reset(turn);
      if (state.phase === "looking") return { ...state, phase: "overtaken" };
      return state.phase === "idle" ? look(state, turn) : state;
    },
    status: () => READY,
  };
}
