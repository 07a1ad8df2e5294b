import type { House } from "../../engine/kind.ts";
import type { Change, Emitted, Machine, Turn } from "../../engine/machine.ts";
import { remoteOptions } from "../../inputs/remote/options.ts";
import type { Guarding } from "./guarding.ts";
import type { AlarmState } from "./state.ts";
import { joining, learning, NO_TRIPS, readSharedTrips } from "./trips.ts";

/** What an alarm does about the alarms of other boards. */
export class Linking {
  readonly listens: NonNullable<Machine["listens"]>;
  private readonly guarding: Guarding;
  private readonly house: House;

  constructor(links: readonly string[], guarding: Guarding, house: House) {
    this.listens = links.flatMap((thing) => ["triggered", "disarmed"].map((event) => ({ thing, event })));
    this.guarding = guarding;
    this.house = house;
  }

  onChange(state: AlarmState, { thing, status }: Change, turn: Turn): AlarmState {
    if (status.shared === undefined) return state;
    const [ours = NO_TRIPS, theirs] = [state.trips, readSharedTrips(status.shared)];
    const unheard = theirs.current.filter((name) => !ours.known.includes(name));
    if (theirs.isQuieted) {
      const next = unheard.length === 0 ? state : { ...state, trips: learning(ours, unheard) };
      return theirs.current.some((name) => ours.current.includes(name)) ? this.quiet(next, thing, turn) : next;
    }
    if (status.state !== "triggered" || unheard.length === 0) return state;
    const trips = joining(ours, state.phase === "triggered" ? ours.current : [], unheard);
    return { ...this.guarding.trip(state, thing, false, turn), trips };
  }

  /** For an alarm that names no trips: another make's, or one that a scenario sets. */
  onEvent(state: AlarmState, { thing, name }: Emitted, turn: Turn): AlarmState {
    if (turn.statusOf(thing).shared !== undefined) return state;
    return name === "triggered" ? this.guarding.trip(state, thing, false, turn) : this.quiet(state, thing, turn);
  }

  private quiet(before: AlarmState, by: string, turn: Turn): AlarmState {
    if (before.trips?.isQuieted !== false) return before;
    const state = { ...before, trips: { ...before.trips, isQuieted: true } };
    // Once its siren has run out, whatever it is doing is its own business.
    if (state.phase !== "triggered") return state;
    if (this.house.getAs(remoteOptions, by)?.options.trusted) return this.guarding.disarm(state, { by }, turn);
    turn.notice("info", `falls quiet, as ${by} is disarmed or quieted`);
    return this.guarding.comeToRest(state, turn);
  }
}
