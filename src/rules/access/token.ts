import { localMs } from "../../calendar/local-time.ts";
import { type Moment, placeInPeriod } from "../../calendar/moment.ts";
import { isWithinHours, type WeeklyHours } from "../../calendar/weekly-hours.ts";
import type { WallTime } from "../../engine/clock.ts";
import type { Command } from "../../engine/command.ts";
import { defineOracle } from "../../engine/oracle.ts";
import type { Credential } from "../../inputs/reader.ts";

/** What a card or code allows. It does not hold the card or code. */
export interface Token {
  readonly user: string | undefined;
  /** Where `user` names several people: each of them. */
  readonly sharers?: readonly string[];
  /** Ids. Undefined means all. */
  readonly doors?: readonly string[] | undefined;
  readonly hours?: WeeklyHours | undefined;
  readonly from?: Moment | undefined;
  readonly until?: Moment | undefined;
  /** `key` names it in the stored count of uses. */
  readonly uses?: { readonly most: number; readonly key: string } | undefined;
  readonly duress?: boolean | undefined;
  readonly disarm?: boolean | undefined;
}

export interface Wish {
  readonly command: Command;
  /** Whether a grant at a door may also disarm its alarm. */
  readonly mayDisarm: boolean;
}

/** Someone at a reader wants into a place. */
export interface Attempt<Shown = Credential> {
  readonly name: "attempt";
  readonly place: string;
  readonly reader: string;
  readonly shown: Shown;
  readonly needsBoth: boolean;
  /** The alarm that a grant would disarm. */
  readonly alarm: string | undefined;
  /** What a code from the network is for. */
  readonly wish?: Wish;
}

/** Answers with every token that the attempt's card or code matches. */
export const tokenOracle = defineOracle<Attempt, readonly Token[]>("tokens");

/** A token of each list, which belong to the same user. */
export function findPair(firsts: readonly Token[], seconds: readonly Token[]): [Token, Token] | undefined {
  const perUser = (token: Token): Token[] => token.sharers?.map((user) => ({ user })) ?? [token];
  const byUser = new Map(
    seconds
      .flatMap(perUser)
      .reverse()
      .map((token) => [token.user, token]),
  );
  for (const first of firsts.flatMap(perUser)) {
    const second = first.user === undefined ? undefined : byUser.get(first.user);
    if (second) return [first, second];
  }
  return undefined;
}

export function dependsOnTime({ hours, from, until }: Token): boolean {
  return Boolean(hours ?? from ?? until);
}

export interface Circumstances {
  readonly place: string;
  readonly wall: WallTime;
  readonly zone: string | undefined;
  readonly isArmed: boolean;
  readonly used: Readonly<Record<string, number>>;
}

/** Why the token does not open the place now, if it does not. */
export function findObjection(token: Token, { place, wall, zone, isArmed, used }: Circumstances): string | undefined {
  if (token.doors && !token.doors.includes(place)) return "not allowed at this door";
  if (isArmed && token.disarm === false) return "may not disarm the alarm";
  if (token.uses && (used[token.uses.key] ?? 0) >= token.uses.most) return "no uses left";
  if (!dependsOnTime(token)) return undefined;
  if (!wall.isSynchronised) return "its schedule needs the time, and the clock is not synchronised";
  const period = placeInPeriod(wall.epochMs, token, zone);
  if (period !== "within") return period === "before" ? "not valid yet" : "expired";
  return token.hours && !isWithinHours(token.hours, localMs(wall.epochMs, zone))
    ? "outside the hours of its schedule"
    : undefined;
}
