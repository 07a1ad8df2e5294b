import type { Turn } from "../../engine/machine.ts";
import { ACCESS } from "./options.ts";
import type { Attempt, Wish } from "./token.ts";

/** The network counts as one reader, with one lockout for all doors and alarms. */
export const NETWORK = "mqtt";

/** A command that is obeyed only if its code is good. */
export interface CodedRequest extends Wish {
  readonly code: string;
}

/** The verdict comes back to `place`, with the wish in it. */
export function submit({ code, ...wish }: CodedRequest, place: string, alarm: string | undefined, turn: Turn): void {
  const shown = { type: "code", code } as const;
  turn.command<Attempt>(ACCESS, { name: "attempt", place, reader: NETWORK, shown, needsBoth: false, alarm, wish });
}
