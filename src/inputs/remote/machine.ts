import type { Command } from "../../engine/command.ts";
import type { Thing } from "../../engine/kind.ts";
import { type Machine, type Status, type Turn, UNAVAILABLE } from "../../engine/machine.ts";
import { HOUR, MILLISECOND, MINUTE, NEVER } from "../../values/quantities.ts";
import type { remoteOptions } from "./options.ts";
import { AVAILABLE, isStatus, SENT, type Tidings } from "./tidings.ts";

const AWAY: Status = { state: UNAVAILABLE };
/** How long a sensor may be `waiting` at start, so that a thermostat does not begin with a fault. */
const FIRST_READING_TIME = MINUTE;
const CLICK_TIME = 100 * MILLISECOND;

interface State {
  readonly status: Status;
  /** The last state that it was known to be in. The first is what was found, and no event. */
  readonly known: string | undefined;
}

export function remoteMachine({ kind, options }: Thing<typeof remoteOptions>): Machine<State, Command, never> {
  const { lineStates, mirrors } = kind;
  const isButton = lineStates?.momentary === true;
  const stale = options.stale ?? (options.as === "sensor" ? HOUR : NEVER);

  /** A press or a motion that is left hanging would keep a light dimming or lit. A door that was open stays so. */
  function lose({ status, known }: State, turn: Turn): State {
    turn.setTimer("stale", NEVER);
    turn.setTimer("click", NEVER);
    if (!lineStates || status.state !== lineStates.active || !(isButton || mirrors?.name === "motion"))
      return { status: AWAY, known };
    turn.emit(isButton ? "release" : lineStates.rest);
    return { status: AWAY, known: lineStates.rest };
  }

  function become(before: State, status: Status, turn: Turn): State {
    if (status.state === UNAVAILABLE) return lose(before, turn);
    const isBack = before.status.state === UNAVAILABLE;
    turn.setTimer("stale", turn.now + stale);
    if (isBack && before.known !== undefined) turn.emit(AVAILABLE);
    if (before.known !== undefined && before.known !== status.state && !(isButton && isBack)) {
      if (isButton) turn.emit(status.state === lineStates.active ? "press" : "release");
      turn.emit(status.state);
    }
    return { status, known: status.state };
  }

  function pass(state: State, event: string, turn: Turn): State {
    if (!isButton || (event !== "press" && event !== "release")) {
      turn.emit(event);
      return state;
    }
    const status = { state: event === "press" ? lineStates.active : lineStates.rest };
    const opposite = { state: event === "press" ? lineStates.rest : lineStates.active };
    // A plain topic tells of no release.
    if (options.topic) turn.setTimer("click", event === "press" ? turn.now + CLICK_TIME : NEVER);
    return become({ status: opposite, known: opposite.state }, status, turn);
  }

  function send({ status }: State, { name, words = [name] }: Command, turn: Turn): void {
    if (status.state !== UNAVAILABLE) {
      turn.emit(SENT, words.join(" "));
      return;
    }
    turn.refuse(`is unavailable, so ${name} was not sent`);
    turn.notice("warning", `is unavailable, so ${name} was not sent`);
  }

  return {
    start(_boot, turn) {
      if (!mirrors?.states?.includes("waiting")) return { status: AWAY, known: undefined };
      turn.setTimer("stale", turn.now + FIRST_READING_TIME);
      return { status: { state: "waiting" }, known: undefined };
    },
    step(state, input, turn) {
      if (input.type === "message") {
        const tidings = input.content as Tidings;
        return isStatus(tidings) ? become(state, tidings, turn) : pass(state, tidings.event, turn);
      }
      if (input.type === "timer" && input.name === "stale") return lose(state, turn);
      if (input.type === "timer") return pass(pass(state, "release", turn), "click", turn);
      if (input.type === "command") send(state, input.command, turn);
      return state;
    },
    status: ({ status }) => status,
  };
}
