import type { House, Thing } from "../../engine/kind.ts";
import { describeStatus, type Machine, type Turn } from "../../engine/machine.ts";
import { type Answerer, defineOracle } from "../../engine/oracle.ts";
import { fold } from "../../text/words.ts";
import { formatDuration, MINUTE, SECOND } from "../../values/quantities.ts";
import type { webhookOptions } from "./options.ts";

export const MOST_WAITING = 20;
export const LONGEST_MESSAGE = 2000;
export const PLACEHOLDER = /\{([^{}\s.]+\.[^{}\s.]+)\}/g;
/** Between calls, so that a chattering input cannot flood the server. */
const PAUSE = SECOND;

/** It names the webhook and not its URL, since recordings keep it. */
export interface Call {
  readonly id: string;
  readonly message: string;
}

export interface CallResult {
  readonly problem?: string;
  /** Another try would end the same way. */
  readonly isFinal?: boolean;
}

export const webhookOracle = defineOracle<Call, CallResult>("webhooks");

/** For simulations, which call nobody. */
export const pretendedWebhooks: Answerer<Call, CallResult> = {
  oracle: webhookOracle,
  answer: (_call, reply) => reply({}),
};

interface State {
  readonly state: "idle" | "sending" | "sent" | "failed";
  /** The first is under way. */
  readonly waiting: readonly string[];
  readonly failures: number;
  readonly isResting: boolean;
  readonly latest: string | undefined;
}

const IDLE: State = { state: "idle", waiting: [], failures: 0, isResting: false, latest: undefined };

export function webhookMachine(
  { id, options }: Thing<typeof webhookOptions>,
  house: House,
): Machine<State, { readonly name: string; readonly message?: string }, never> {
  function filledIn(message: string, turn: Turn): string {
    const stateOf = (mark: string, other: string): string =>
      house.get(fold(other)) && fold(other) !== id ? describeStatus(turn.statusOf(fold(other))) : mark;
    return message.replace(PLACEHOLDER, stateOf).slice(0, LONGEST_MESSAGE);
  }

  function call(state: State, turn: Turn): State {
    const [message] = state.waiting;
    if (message === undefined) return { ...state, isResting: false };
    turn.ask(webhookOracle, { id, message });
    return { ...state, state: "sending", isResting: false, latest: message };
  }

  function enqueue(state: State, message: string, turn: Turn): State {
    const waiting = [...state.waiting, message];
    if (waiting.length === 1 && !state.isResting) return call({ ...state, waiting }, turn);
    if (waiting.length <= MOST_WAITING) return { ...state, waiting };
    turn.notice("warning", `dropped an old message, as ${MOST_WAITING} are waiting`);
    return { ...state, waiting: waiting.toSpliced(1, 1) };
  }

  function conclude(state: State, { problem, isFinal }: CallResult, turn: Turn): State {
    const triesAgain = problem !== undefined && !isFinal && state.failures < options.retries;
    const wait = triesAgain ? Math.min(2 * SECOND * 4 ** state.failures, 10 * MINUTE) : PAUSE;
    turn.setTimer("next", turn.now + wait);
    if (problem)
      turn.notice(
        "warning",
        `${problem}. ${triesAgain ? `It tries again in ${formatDuration(wait)}` : "The message is dropped"}`,
      );
    if (triesAgain) return { ...state, failures: state.failures + 1, isResting: true };
    return {
      ...state,
      state: problem ? "failed" : "sent",
      waiting: state.waiting.slice(1),
      failures: 0,
      isResting: true,
    };
  }

  return {
    start: ({ previous = IDLE }, turn) => call({ ...previous, failures: 0 }, turn),
    step(state, input, turn) {
      if (input.type === "answer") return conclude(state, webhookOracle.read(input).answer, turn);
      if (input.type === "timer") return call(state, turn);
      if (input.type !== "command" || input.command.name !== "send") return state;
      return enqueue(state, filledIn(input.command.message ?? options.message ?? id, turn), turn);
    },
    status: ({ state, latest }) => ({ state, detail: latest }),
  };
}
