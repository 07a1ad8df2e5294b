import type { Turn } from "../../engine/machine.ts";
import { type Micros, NEVER, SECOND } from "../../values/quantities.ts";
import type { AlarmOptions } from "./options.ts";
import { blink, soundSiren } from "./signals.ts";
import type { AlarmMemory, AlarmState } from "./state.ts";
import { withNewTrip } from "./trips.ts";
import { counts, isAway, isOpen, type Mode, type Zone } from "./zones.ts";

export const PHASE_TIMER = "delay";
export const CHECKPOINT_TIMER = "checkpoint";
const CHECKPOINT_INTERVAL = 2 * SECOND;

/** Who arms or disarms, for the audit log. */
export interface Author {
  readonly by: string;
  readonly user?: string | undefined;
}

/** The alarm's changes of phase, whatever asks for them. */
export class Guarding {
  private readonly place: string;
  private readonly options: AlarmOptions;
  private readonly zones: readonly Zone[];

  constructor(place: string, options: AlarmOptions, zones: readonly Zone[]) {
    this.place = place;
    this.options = options;
    this.zones = zones;
  }

  /** Sets the timers, the LED and the buzzer of the phase that `state` is in. */
  show(state: AlarmState, turn: Turn): AlarmState {
    turn.setTimer(PHASE_TIMER, Math.max(turn.now, state.endsAt ?? NEVER));
    blink(state, this.options, turn);
    return this.checkpoint(state, turn);
  }

  checkpoint(state: AlarmState, turn: Turn): AlarmState {
    const isPending = state.phase === "pending";
    turn.setTimer(CHECKPOINT_TIMER, isPending ? turn.now + CHECKPOINT_INTERVAL : NEVER);
    return { ...state, checkpoint: isPending ? turn.now : undefined };
  }

  /** Undefined if it refuses. */
  arm(state: AlarmState, mode: Mode, isForced: boolean, { by, user }: Author, turn: Turn): AlarmState | undefined {
    if (state.mode === mode && (state.phase === "arming" || state.phase === "armed")) return state;
    const open = this.openZones(mode, turn);
    const watched = [
      ...this.zones.filter((zone) => counts(zone, mode)).map(({ id }) => id),
      ...(this.options.tamper ?? []),
    ];
    const blocking = [
      ...open.filter(({ blocksArming }) => blocksArming).map(({ id }) => id),
      ...new Set(watched.filter((id) => isAway(id, turn))),
    ];
    const obstacle =
      state.phase === "pending" || state.phase === "triggered"
        ? "it must be disarmed first"
        : (isForced ? [] : blocking).map((id) => `${id} is ${turn.statusOf(id).state}`).join(", ");
    if (obstacle) {
      turn.emit("arm_refused");
      turn.decide({ place: this.place, result: "alert", reason: `not armed: ${obstacle}`, user });
      return undefined;
    }
    turn.decide({ place: this.place, result: "armed", reason: `${mode}, by ${by}`, user });
    const arming = { ...state, mode, bypassed: open.map(({ id }) => id), trippedBy: [], unconfirmed: undefined };
    const { exit_delay } = this.options;
    return exit_delay > 0 ? this.enter(arming, "arming", exit_delay, turn) : this.comeToRest(arming, turn);
  }

  disarm(before: AlarmState, { by, user }: Author, turn: Turn): AlarmState {
    // Even if its own siren has run out, a linked one may not have.
    const state =
      before.trips?.isQuieted === false ? { ...before, trips: { ...before.trips, isQuieted: true } } : before;
    if (state.phase === "disarmed") return state;
    turn.decide({ place: this.place, result: "disarmed", reason: `by ${by}`, user });
    return this.comeToRest({ ...state, mode: undefined }, turn);
  }

  /** `source` is a zone, or whoever commanded it. */
  trip(before: AlarmState, source: string, isDelayed: boolean, turn: Turn): AlarmState {
    const isFresh = before.phase !== "pending" && before.phase !== "triggered";
    const trippedBy = [...new Set([...(isFresh ? [] : before.trippedBy), source])];
    // One opening trips it once, even across a restart.
    const spent = this.zones.filter((zone) => zone.id === source && isOpen(zone, turn)).map(({ id }) => id);
    const state = { ...before, trippedBy, bypassed: [...new Set([...before.bypassed, ...spent])] };
    if (state.phase === "triggered" || (state.phase === "pending" && isDelayed)) return state;
    if (!isDelayed || this.options.entry_delay === 0) return this.soundOff(state, turn);
    return this.enter(state, "pending", this.options.entry_delay, turn);
  }

  /** A delay or the siren has run out. */
  moveOn(state: AlarmState, turn: Turn): AlarmState {
    return state.phase === "pending" ? this.soundOff(state, turn) : this.comeToRest(state, turn);
  }

  /** Into armed or disarmed. A zone that is open now is bypassed, or it would trip the alarm without end. */
  comeToRest(state: AlarmState, turn: Turn): AlarmState {
    const open = this.openZones(state.mode, turn);
    for (const { id, openState } of open) turn.notice("warning", `bypasses ${id} for as long as it is ${openState}`);
    return this.rest({ ...state, bypassed: open.map(({ id }) => id) }, turn);
  }

  /** The same, without bypassing anything more. */
  rest(state: AlarmState, turn: Turn): AlarmState {
    return this.enter(state, state.mode ? "armed" : "disarmed", undefined, turn);
  }

  private soundOff(state: AlarmState, turn: Turn): AlarmState {
    turn.decide({ place: this.place, result: "alert", reason: `tripped by ${state.trippedBy.join(", ")}` });
    return this.enter({ ...state, trips: withNewTrip(state.trips, turn) }, "triggered", this.options.siren_time, turn);
  }

  private enter(before: AlarmState, phase: AlarmMemory["phase"], length: Micros | undefined, turn: Turn): AlarmState {
    const state = { ...before, phase, endsAt: length === undefined ? undefined : turn.now + length };
    if (phase === "triggered" || before.phase === "triggered") soundSiren(state, this.options, turn);
    return this.show(state, turn);
  }

  private openZones(mode: Mode | undefined, turn: Turn): Zone[] {
    return this.zones.filter((zone) => counts(zone, mode) && isOpen(zone, turn));
  }
}
