import * as z from "zod/mini";
import type { Decision } from "../../engine/decision.ts";
import type { Machine, Turn } from "../../engine/machine.ts";
import type { Credential, Presented } from "../../inputs/reader.ts";
import { type Micros, SECOND } from "../../values/quantities.ts";
import {
  FRESH_GUARD,
  type Guard,
  guardSchema,
  hasTooManyDenials,
  hasTooManyGuesses,
  restoreGuard,
  withDenial,
} from "./guard.ts";
import type { AccessOptions } from "./options.ts";
import { type Attempt, findObjection, findPair, type Token, tokenOracle, type Wish } from "./token.ts";

/** Judges the attempts of all doors, so that a reader has one lockout and a token one count of uses. */

const SECOND_FACTOR_WAIT = 15 * SECOND;

export const accessMemory = z.object({
  readers: z.record(z.string(), guardSchema),
  used: z.record(z.string(), z.number()),
});
type Memory = z.infer<typeof accessMemory>;

/** The answer to an attempt. */
export interface Verdict {
  readonly name: "verdict";
  readonly result: "granted" | "pending" | "denied" | "refused";
  readonly isDuress?: boolean;
  readonly user?: string | undefined;
  readonly wish?: Wish | undefined;
}

interface FirstFactor {
  readonly type: Credential["type"];
  readonly tokens: readonly Token[];
  readonly at: Micros;
}

export interface AccessState extends Memory {
  /** By reader. */
  readonly firstFactors: Readonly<Record<string, FirstFactor | undefined>>;
  /** The readers whose last attempt is still being looked up. */
  readonly busy: readonly string[];
}

function withGuard(state: AccessState, reader: string, guard: Guard): AccessState {
  return { ...state, readers: { ...state.readers, [reader]: guard } };
}

function conclude(
  attempt: Attempt,
  verdict: Omit<Verdict, "name">,
  details: Pick<Decision, "reason" | "user">,
  turn: Turn,
): void {
  const { place, reader, shown } = attempt;
  const card = shown.type === "card" ? shown.card : undefined;
  turn.command(place, { name: "verdict", ...verdict, wish: attempt.wish } satisfies Verdict);
  turn.decide({ place, reader, result: verdict.result, credential: shown.type, card, ...details });
}

export function accessMachine(
  options: AccessOptions,
  zone: string | undefined,
): Machine<AccessState, Attempt<Presented>, Memory> {
  function startLockout(
    state: AccessState,
    { reader, place }: Attempt<Presented>,
    reason: string,
    turn: Turn,
  ): AccessState {
    const { lockout_time: duration } = options;
    const { guesses } = state.readers[reader] ?? FRESH_GUARD;
    turn.setTimer(reader, turn.now + duration);
    turn.decide({ place, reader, result: "lockout", reason, duration });
    return withGuard(state, reader, { denials: [], guesses, lockout: { until: turn.now + duration, place } });
  }

  function endLockout(state: AccessState, reader: string, turn: Turn): AccessState {
    const { lockout, guesses } = state.readers[reader] ?? FRESH_GUARD;
    if (lockout) turn.decide({ place: lockout.place, reader, result: "lockout_ended", reason: "its time is up" });
    return withGuard(state, reader, { denials: [], guesses });
  }

  /** Refuses an attempt unchecked, or has it looked up. */
  function admit(state: AccessState, presented: Attempt<Presented>, turn: Turn): AccessState {
    const { reader, shown } = presented;
    const guard = state.readers[reader] ?? FRESH_GUARD;
    if (shown.type === "overspeed") {
      turn.command(presented.place, { name: "verdict", result: "refused" } satisfies Verdict);
      return guard.lockout ? state : startLockout(state, presented, "overspeed", turn);
    }
    const attempt = { ...presented, shown };
    const refuse = (reason: string, next: AccessState = state): AccessState => {
      conclude(attempt, { result: "refused" }, { reason }, turn);
      return next;
    };
    // A lockout at a door shuts out the network too. The reverse would let the network shut the owner out.
    const guards = attempt.wish ? Object.values(state.readers) : [];
    if (guard.lockout || guards.some(({ lockout }) => lockout?.place === attempt.place)) return refuse("locked out");
    if (hasTooManyDenials(guard, turn.now, options)) {
      return refuse("locked out", startLockout(state, attempt, "too many denials", turn));
    }
    if (shown.type === "code" && hasTooManyGuesses(guard, turn.now, options))
      return refuse("too many wrong codes today");
    // Otherwise a fast enough guesser would have many attempts under way before the first is counted.
    if (state.busy.includes(reader)) return refuse("the attempt before it is still being checked");
    turn.ask(tokenOracle, attempt);
    return { ...state, busy: [...state.busy, reader] };
  }

  function deny(
    state: AccessState,
    attempt: Attempt,
    reason: string,
    token: Token | undefined,
    turn: Turn,
  ): AccessState {
    const { reader, place, shown } = attempt;
    const wasGuess = shown.type === "code" && !token;
    const guard = withDenial(state.readers[reader] ?? FRESH_GUARD, wasGuess, turn.now, options);
    conclude(attempt, { result: "denied" }, { reason, user: token?.user }, turn);
    if (wasGuess && hasTooManyGuesses(guard, turn.now, options)) {
      turn.decide({
        place,
        reader,
        result: "alert",
        reason: `codes are blocked after ${guard.guesses.length} wrong ones in a day`,
      });
    }
    return withGuard(state, reader, guard);
  }

  function grant(state: AccessState, attempt: Attempt, tokens: readonly Token[], turn: Turn): AccessState {
    const isDuress = tokens.some(({ duress }) => duress);
    const reason = tokens.length > 1 ? "card and code" : attempt.shown.type;
    const user = tokens[0]?.user;
    conclude(attempt, { result: "granted", isDuress, user }, { reason, user }, turn);
    if (isDuress)
      turn.decide({ place: attempt.place, reader: attempt.reader, result: "alert", reason: "duress", user });
    let { used } = state;
    for (const { uses } of tokens) if (uses) used = { ...used, [uses.key]: (used[uses.key] ?? 0) + 1 };
    return { ...state, used };
  }

  function judge(before: AccessState, attempt: Attempt, matches: readonly Token[], turn: Turn): AccessState {
    const { reader, place, shown } = attempt;
    const first = before.firstFactors[reader];
    const state = {
      ...before,
      busy: before.busy.filter((other) => other !== reader),
      firstFactors: { ...before.firstFactors, [reader]: undefined },
    };
    const isArmed = attempt.alarm !== undefined && turn.statusOf(attempt.alarm).state !== "disarmed";
    const objectionTo = (token: Token): string | undefined =>
      findObjection(token, { place, wall: turn.wall(), zone, isArmed, used: state.used });
    const allowed = matches.filter((token) => !objectionTo(token));
    const [token] = allowed;
    if (!token)
      return deny(state, attempt, (matches[0] && objectionTo(matches[0])) ?? `unknown ${shown.type}`, matches[0], turn);
    if (!attempt.needsBoth) return grant(state, attempt, [token], turn);

    if (!first || first.type === shown.type || turn.now - first.at > SECOND_FACTOR_WAIT) {
      const reason = `waiting for the ${shown.type === "card" ? "code" : "card"}`;
      conclude(attempt, { result: "pending" }, { reason, user: token.user }, turn);
      return {
        ...state,
        firstFactors: { ...state.firstFactors, [reader]: { type: shown.type, tokens: allowed, at: turn.now } },
      };
    }
    const pair = findPair(first.tokens, allowed);
    const objection = pair ? objectionTo(pair[0]) : "card and code belong to different users";
    if (pair && !objection) return grant(state, attempt, pair, turn);
    return deny(state, attempt, objection ?? "", token, turn);
  }

  return {
    start({ memory, timeShift }, turn) {
      const readers: Memory["readers"] = {};
      for (const [reader, stored] of Object.entries(memory?.readers ?? {})) {
        const guard = restoreGuard(stored, timeShift, turn.now, options);
        if (guard.lockout) turn.setTimer(reader, Math.max(turn.now, guard.lockout.until));
        readers[reader] = guard;
      }
      return { readers, used: memory?.used ?? {}, firstFactors: {}, busy: [] };
    },
    step(state, input, turn) {
      if (input.type === "command") return admit(state, input.command, turn);
      if (input.type === "timer") return endLockout(state, input.name, turn);
      if (input.type !== "answer") return state;
      const { question, answer } = tokenOracle.read(input);
      return judge(state, question, answer, turn);
    },
    remember: ({ readers, used }) => ({ readers, used }),
  };
}
