import type { Turn } from "../../engine/machine.ts";
import { MINUTE, type Micros, NEVER } from "../../values/quantities.ts";
import type { Guarding } from "./guarding.ts";
import type { AlarmState } from "./state.ts";
import { isAway } from "./zones.ts";

/** Each thing that is watched for tamper has a timer with its id as the name. */

/** After a power cut, the router and the broker may well start later than this board. */
export const LEAST_DELAY_AT_START: Micros = 3 * MINUTE;

export function watchForTamper(id: string, delay: Micros, turn: Turn): void {
  turn.setTimer(id, isAway(id, turn) ? turn.now + delay : NEVER);
}

export function onTamper(state: AlarmState, id: string, guarding: Guarding, turn: Turn): AlarmState {
  if (state.mode === undefined) return state;
  if (state.phase !== "arming") return guarding.trip(state, `the loss of ${id}`, false, turn);
  turn.setTimer(id, state.endsAt ?? NEVER);
  return state;
}
