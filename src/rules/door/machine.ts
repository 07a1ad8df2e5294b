import { type Change, type Emitted, type Machine, type Turn, UNAVAILABLE } from "../../engine/machine.ts";
import { listenToReaders, presentedIn } from "../../inputs/reader.ts";
import { PATTERN_TIMER, type Pattern } from "../../outputs/pattern.ts";
import { SWITCH_OFF, SWITCH_ON } from "../../outputs/power.ts";
import { LONG_AGO, MILLISECOND, type Micros, NEVER } from "../../values/quantities.ts";
import type { Verdict } from "../access/machine.ts";
import { ACCESS } from "../access/options.ts";
import { type CodedRequest, submit } from "../access/request.ts";
import type { Attempt } from "../access/token.ts";
import { endFeedback, type Feedback, giveFeedback } from "./feedback.ts";
import type { DoorOptions } from "./options.ts";

/** A door that is pulled at the last moment opens, as far as its debounced contact knows, after the relock. */
const LATE_OPENING = 300 * MILLISECOND;
/** Nobody gets out through a door that was open for less. */
const SHORTEST_PASSAGE = 300 * MILLISECOND;

type Order = { readonly name: "unlock"; readonly duration?: Micros } | { readonly name: "hold_open" | "lock" };
export type DoorCommand = Order | Verdict;

const UNLOCK: Order = { name: "unlock" };

/** Whether it is unlocked is the strike's to say, which also times the unlock. */
export interface DoorState {
  readonly isUnlocked: boolean;
  /** Its strike is unavailable, and may be stuck either way. */
  readonly isUnsure?: boolean;
  readonly alert: "forced" | "held_open" | undefined;
  /** Up to when a command keeps it unlocked, whoever passes through. */
  readonly keptUntil: Micros;
  /** Up to when opening it is no break-in, although it has just relocked. */
  readonly graceUntil: Micros;
  readonly feedback: Feedback | undefined;
  readonly unlockedAt: Micros;
  readonly openedAt: Micros;
  /** The latest press of an exit button, until the door relocks. */
  readonly exitAt: Micros;
}

const LOCKED: DoorState = {
  isUnlocked: false,
  alert: undefined,
  keptUntil: LONG_AGO,
  graceUntil: LONG_AGO,
  feedback: undefined,
  unlockedAt: LONG_AGO,
  openedAt: LONG_AGO,
  exitAt: LONG_AGO,
};

/** A door that was already falling shut, or that only rattled, has let nobody out. */
function isSomeoneLeaving({ exitAt, openedAt }: DoorState, now: Micros): boolean {
  return exitAt !== LONG_AGO && (openedAt < exitAt || now - openedAt < SHORTEST_PASSAGE);
}

export function doorMachine(place: string, options: DoorOptions): Machine<DoorState, DoorCommand, never> {
  const { reader: readers = [], exit_button: exitButtons = [], strike, contact, led, unlock_time, held_open } = options;
  const patterns = {
    granted: options.granted_pattern,
    pending: options.pending_pattern,
    denied: options.denied_pattern,
    refused: options.locked_out_pattern,
  };

  function signal(state: DoorState, pattern: Pattern, blinks: boolean, turn: Turn): DoorState {
    return { ...state, feedback: giveFeedback({ rest: pattern, blinks }, options, turn) };
  }

  /** Gives a door that stands open its full time again. */
  function watchOpening({ keptUntil }: DoorState, turn: Turn): void {
    const isOpen = contact !== undefined && held_open > 0 && turn.statusOf(contact).state === "open";
    turn.setTimer("held_open", isOpen ? Math.max(turn.now, keptUntil) + held_open : NEVER);
  }

  function clearAlert(before: DoorState, turn: Turn): DoorState {
    const state = before.alert ? { ...before, alert: undefined, feedback: endFeedback(options, turn) } : before;
    watchOpening(state, turn);
    return state;
  }

  function raise(state: DoorState, alert: "forced" | "held_open", turn: Turn): DoorState {
    turn.emit(alert);
    turn.decide({ place, result: "alert", reason: alert === "forced" ? "forced open" : "held open" });
    return signal({ ...state, alert }, options.alert_pattern, false, turn);
  }

  function letThrough(state: DoorState, turn: Turn): DoorState {
    const isKeptLonger = state.isUnlocked && state.keptUntil >= turn.now + unlock_time;
    if (!isKeptLonger) turn.command(strike, { name: "pulse", duration: unlock_time });
    return clearAlert(state, turn);
  }

  function keepUnlocked(state: DoorState, duration: Micros, turn: Turn): DoorState {
    turn.command(strike, duration === NEVER ? SWITCH_ON : { name: "pulse", duration });
    return clearAlert({ ...state, keptUntil: turn.now + duration }, turn);
  }

  function onVerdict(state: DoorState, { result, isDuress, user, wish }: Verdict, turn: Turn): DoorState {
    const isGranted = result === "granted";
    if (isGranted && options.alarm && wish?.mayDisarm !== false) turn.command(options.alarm, { name: "disarm", user });
    const next = isGranted ? perform(state, (wish?.command ?? UNLOCK) as Order, turn) : state;
    if (result !== "pending") turn.emit(result === "refused" ? "locked_out" : result);
    if (isDuress) turn.emit("duress");
    return wish && !isGranted ? next : signal(next, patterns[result], !isGranted, turn);
  }

  function perform(state: DoorState, order: Order, turn: Turn): DoorState {
    if (order.name === "unlock") {
      return order.duration === undefined ? letThrough(state, turn) : keepUnlocked(state, order.duration, turn);
    }
    if (order.name === "hold_open") return keepUnlocked(state, NEVER, turn);
    turn.command(strike, SWITCH_OFF);
    return state;
  }

  function obey(state: DoorState, command: DoorCommand, sender: string, turn: Turn): DoorState {
    if (command.name === "verdict") return onVerdict(state, command, turn);
    turn.decide({
      place,
      result: command.name === "lock" ? "locked" : "granted",
      reason: `${command.name} by ${sender}`,
    });
    return perform(state, command, turn);
  }

  function onRequest(state: DoorState, request: CodedRequest, turn: Turn): DoorState {
    if (options.require === "card+code") turn.refuse("needs a card too, so no code from the network opens it");
    else submit(request, place, options.alarm, turn);
    return state;
  }

  function onEvent(state: DoorState, event: Emitted, turn: Turn): DoorState {
    if (readers.includes(event.thing)) {
      const needsBoth = options.require === "card+code";
      const attempt: Attempt<unknown> = {
        name: "attempt",
        place,
        reader: event.thing,
        shown: presentedIn(event),
        needsBoth,
        alarm: options.alarm,
      };
      turn.command(ACCESS, attempt);
      return state;
    }
    turn.emit("exit");
    turn.decide({ place, result: "granted", reason: "exit button" });
    return letThrough({ ...state, exitAt: turn.now }, turn);
  }

  function onStrike(before: DoorState, { status, cause }: Change, turn: Turn): DoorState {
    const isUnlocked = status.state === "on";
    if (led) turn.command(led, isUnlocked ? SWITCH_ON : SWITCH_OFF);
    if (isUnlocked && cause.type === "command" && cause.sender !== place) {
      turn.decide({ place, result: "granted", reason: `${strike} switched on by ${cause.sender}` });
    }
    if (isUnlocked) return { ...before, isUnlocked, unlockedAt: turn.now };
    // The strike's max_on, which ran from before the press, must not cut an exit short.
    const owed =
      cause.type === "timer" && before.unlockedAt < before.exitAt ? before.exitAt + unlock_time - turn.now : 0;
    if (owed > 0) turn.command(strike, { name: "pulse", duration: owed });
    const graceUntil = cause.type === "timer" ? turn.now + LATE_OPENING : LONG_AGO;
    const state = {
      ...before,
      isUnlocked,
      keptUntil: LONG_AGO,
      graceUntil,
      exitAt: owed > 0 ? before.exitAt : LONG_AGO,
    };
    if (before.keptUntil !== LONG_AGO && !state.alert) watchOpening(state, turn);
    return state;
  }

  function onContact(before: DoorState, { status, was }: Change, turn: Turn): DoorState {
    const isOpen = status.state === "open";
    if (status.state === UNAVAILABLE || (was === UNAVAILABLE && isOpen && before.alert)) return before;
    // Nobody saw how it came to be as it is.
    if (was === UNAVAILABLE) return clearAlert(before, turn);
    const state = isOpen ? { ...before, openedAt: turn.now } : before;
    if (isOpen && !state.isUnlocked && turn.now > state.graceUntil) return raise(state, "forced", turn);
    const mayRelock = state.isUnlocked && state.keptUntil <= turn.now && !isSomeoneLeaving(state, turn.now);
    if (!isOpen && mayRelock) turn.command(strike, SWITCH_OFF);
    return clearAlert(state, turn);
  }

  return {
    listens: [...listenToReaders(readers), ...exitButtons.map((thing) => ({ thing, event: "press" }))],
    watches: contact ? [strike, contact] : [strike],
    start({ previous = LOCKED }, turn) {
      const isUnlocked = turn.statusOf(strike).state === "on";
      const isUnsure = turn.statusOf(strike).state === UNAVAILABLE;
      const state = { ...previous, isUnlocked, isUnsure, feedback: undefined };
      if (led && isUnlocked) turn.command(led, SWITCH_ON);
      watchOpening(state, turn);
      return state;
    },
    step(state, input, turn) {
      switch (input.type) {
        case "command":
          return obey(state, input.command, input.sender, turn);
        case "event":
          return onEvent(state, input, turn);
        case "message":
          return onRequest(state, input.content as CodedRequest, turn);
        case "change":
          if (input.thing !== strike) return onContact(state, input, turn);
          return onStrike({ ...state, isUnsure: input.status.state === UNAVAILABLE }, input, turn);
        case "timer":
          if (input.name !== PATTERN_TIMER) return raise(state, "held_open", turn);
          return { ...state, feedback: state.feedback && giveFeedback(state.feedback, options, turn) };
        default:
          return state;
      }
    },
    status: ({ alert, isUnlocked, isUnsure }) => ({
      state: alert ?? (isUnsure ? UNAVAILABLE : isUnlocked ? "unlocked" : "locked"),
    }),
  };
}
