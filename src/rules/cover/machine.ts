import * as z from "zod/mini";
import { type Change, type Machine, type Status, type Turn, UNAVAILABLE } from "../../engine/machine.ts";
import { SWITCH_OFF } from "../../outputs/power.ts";
import { type Fraction, MILLISECOND, type Micros, NEVER } from "../../values/quantities.ts";
import type { CoverOptions } from "./options.ts";

/** Each run is one pulse of a relay, and the position is worked out from what the relays really did. */

/** How much longer than its travel time a cover may look for an end stop. */
const SEARCH_SHARE = 0.25;
const STATUS_STEPS = 100;
/** Lets our own pulse end first. */
const LIMIT_MARGIN = 100 * MILLISECOND;

export const coverMemory = z.object({ position: z.number().check(z.gte(0), z.lte(1)), isLost: z.boolean() });

export type CoverCommand =
  { readonly name: "open" | "close" | "stop" | "toggle" } | { readonly name: "set"; readonly level: Fraction };

interface Way {
  readonly relay: string;
  readonly end: 0 | 1;
  readonly travel: Micros;
  readonly stop: string | undefined;
  readonly moving: "opening" | "closing";
}

export interface CoverState {
  /** 1 is open. */
  readonly position: Fraction;
  /** `guessed` has never moved or been stored. `lost` was moving when the service ended or its relay went away. */
  readonly knowledge: "known" | "guessed" | "lost";
  /** Where it has been sent. Its relay may still be waiting for the interlock. */
  readonly goal: { readonly way: Way; readonly target: Fraction } | undefined;
  readonly motion: { readonly way: Way; readonly from: Fraction; readonly since: Micros } | undefined;
  readonly lastWay: Way;
}

/** By value, since a state may come from before a reload. */
function isSame(a: Way | undefined, b: Way): boolean {
  return a?.end === b.end;
}

function positionAt({ position, motion, goal }: CoverState, now: Micros): Fraction {
  if (!motion) return position;
  const { way, from, since } = motion;
  const target = goal && isSame(goal.way, way) ? goal.target : way.end;
  const moved = Math.max(0, now - since) / way.travel;
  return Number((way.end === 1 ? Math.min(target, from + moved) : Math.max(target, from - moved)).toFixed(9));
}

/** Another command has kept the relay on past the end of our pulse. */
function hasOvershot(state: CoverState, now: Micros): boolean {
  const { goal, motion } = state;
  if (!goal || !motion || !isSame(goal.way, motion.way) || goal.target === goal.way.end) return false;
  return now > motion.since + Math.abs(goal.target - motion.from) * goal.way.travel + LIMIT_MARGIN;
}

function statusOf({ position, motion }: CoverState): Status {
  return {
    state: motion?.way.moving ?? (position === 1 ? "open" : position === 0 ? "closed" : "stopped"),
    level: position,
  };
}

export function coverMachine(
  id: string,
  options: CoverOptions,
): Machine<CoverState, CoverCommand, z.infer<typeof coverMemory>> {
  const { travel, button = [], up_button = [], down_button = [] } = options;
  const up: Way = { relay: options.up, end: 1, travel, stop: options.open_stop, moving: "opening" };
  const down: Way = {
    relay: options.down,
    end: 0,
    travel: options.travel_down ?? travel,
    stop: options.closed_stop,
    moving: "closing",
  };
  const isAtStop = ({ stop }: Way, turn: Turn): boolean => stop !== undefined && turn.statusOf(stop).state === "closed";
  const extraTime = (way: Way): Micros => options.overrun + (way.stop ? way.travel * SEARCH_SHARE : 0);

  /** Fixes the position as of now, from where a motion then goes on. */
  function updated(state: CoverState, now: Micros): CoverState {
    const position = positionAt(state, now);
    return { ...state, position, motion: state.motion && { ...state.motion, from: position, since: now } };
  }

  /** Someone else may switch a relay on, or turn our pulse into a lasting `on`, and never switch it off. */
  function limitRun(way: Way, isOwnRun: boolean, turn: Turn): void {
    const longest = isAtStop(way, turn) ? 0 : way.travel + extraTime(way);
    turn.setTimer("limit", turn.now + longest + (isOwnRun ? LIMIT_MARGIN : 0));
  }

  function halt(state: CoverState, turn: Turn): CoverState {
    for (const { relay } of [up, down]) turn.command(relay, SWITCH_OFF);
    return { ...updated(state, turn.now), goal: undefined };
  }

  function goTo(before: CoverState, target: Fraction, turn: Turn): CoverState {
    const state = updated(before, turn.now);
    const { position, knowledge } = state;
    const way = target === 1 || target > position ? up : down;
    const isEnd = target === way.end;
    const isDoubtful =
      knowledge === "lost" || (target === position && (knowledge === "guessed" || way.stop !== undefined));
    const distance = isEnd && isDoubtful ? 1 : Math.abs(target - position);
    const length = Math.round(distance * way.travel);
    if (length === 0 || isAtStop(way, turn))
      return isSame(state.motion?.way, way) && isEnd ? before : halt(state, turn);
    turn.command(way.relay, { name: "pulse", duration: length + (isEnd ? Math.round(extraTime(way)) : 0) });
    if (isSame(state.motion?.way, way)) limitRun(way, true, turn);
    return { ...state, goal: { way, target }, lastWay: way };
  }

  function obey(state: CoverState, command: CoverCommand, turn: Turn): CoverState {
    const isBusy = state.goal !== undefined || state.motion !== undefined;
    if (command.name === "stop" || (command.name === "toggle" && isBusy)) return halt(state, turn);
    if (command.name === "set") return goTo(state, command.level, turn);
    const goesUp =
      command.name === "toggle"
        ? state.position === 0 || (state.position < 1 && isSame(state.lastWay, down))
        : command.name === "open";
    return goTo(state, goesUp ? 1 : 0, turn);
  }

  function onPress(state: CoverState, pressed: string, turn: Turn): CoverState {
    const isOwnWay = !button.includes(pressed) && !state.goal && !state.motion;
    return obey(state, { name: isOwnWay ? (up_button.includes(pressed) ? "open" : "close") : "toggle" }, turn);
  }

  function onRelayOn(before: CoverState, way: Way, { cause, at }: Change, turn: Turn): CoverState {
    const state = { ...before, motion: { way, from: before.position, since: at }, lastWay: way };
    turn.setTimer("position", at + Math.round(way.travel / STATUS_STEPS));
    const isOwnRun = isSame(before.goal?.way, way) && (cause.type !== "command" || cause.sender === id);
    limitRun(way, isOwnRun, turn);
    return isOwnRun ? state : { ...state, goal: undefined };
  }

  function onRelayOff(before: CoverState, way: Way, { cause, at, status }: Change, turn: Turn): CoverState {
    for (const name of ["position", "limit"]) turn.setTimer(name, NEVER);
    const position = positionAt(before, at);
    const isOwnGoal = isSame(before.goal?.way, way);
    const hasArrived = isOwnGoal && cause.type === "timer" && before.goal?.target === way.end && position === way.end;
    if (hasArrived && way.stop && !isAtStop(way, turn))
      turn.notice("warning", `did not reach ${way.stop} in time. Check it, and travel`);
    const isLost = status.state === UNAVAILABLE || (before.knowledge === "lost" && !hasArrived);
    if (status.state === UNAVAILABLE) turn.command(way.relay, SWITCH_OFF);
    const knowledge = isLost ? "lost" : "known";
    return { ...before, position, knowledge, motion: undefined, goal: isOwnGoal ? undefined : before.goal };
  }

  function onChange(state: CoverState, change: Change, turn: Turn): CoverState {
    const way = [up, down].find(({ relay, stop }) => relay === change.thing || stop === change.thing) ?? up;
    if (change.thing === way.relay) {
      if (change.status.state === "on") return onRelayOn(state, way, change, turn);
      return isSame(state.motion?.way, way) ? onRelayOff(state, way, change, turn) : state;
    }
    if (change.status.state !== "closed" || (state.motion && !isSame(state.motion.way, way))) return state;
    const stopped = state.motion ? halt(state, turn) : state;
    return {
      ...stopped,
      position: way.end,
      knowledge: "known",
      motion: stopped.motion && { ...stopped.motion, from: way.end },
    };
  }

  return {
    listens: [...new Set([...button, ...up_button, ...down_button])].map((thing) => ({ thing, event: "press" })),
    watches: [up.relay, down.relay, up.stop, down.stop].filter((thing) => thing !== undefined),
    start({ memory }, turn) {
      const end = [up, down].find((way) => isAtStop(way, turn))?.end;
      const knowledge = end !== undefined ? "known" : !memory ? "guessed" : memory.isLost ? "lost" : "known";
      return halt(
        { position: end ?? memory?.position ?? 0, knowledge, goal: undefined, motion: undefined, lastWay: down },
        turn,
      );
    },
    step(state, input, turn) {
      if (input.type === "command") return obey(state, input.command, turn);
      if (input.type === "event") return onPress(state, input.thing, turn);
      if (input.type === "change") return onChange(state, input, turn);
      if (input.type === "timer" && input.name === "limit") return halt(state, turn);
      if (state.motion) turn.setTimer("position", turn.now + Math.round(state.motion.way.travel / STATUS_STEPS));
      const going = hasOvershot(state, turn.now) ? { ...state, goal: undefined } : state;
      return { ...going, position: positionAt(going, turn.now) };
    },
    status: statusOf,
    remember({ position, knowledge, motion }) {
      if (motion) return { position: motion.from, isLost: true };
      return knowledge === "guessed" ? undefined : { position, isLost: knowledge === "lost" };
    },
  };
}
