import type { Card } from "../engine/decision.ts";
import type { Emitted, Machine, Turn } from "../engine/machine.ts";
import { reference } from "../values/names.ts";

/** What a rule needs to know of any kind of reader. */

export type Credential =
  { readonly type: "card"; readonly card: Card } | { readonly type: "code"; readonly code: string };
export type Presented = Credential | { readonly type: "overspeed" };

export const readerReference = reference("wiegand", "keypad");

export const readerEvents = {
  card: "A card was shown.",
  code: "A code was submitted.",
  overspeed: "Keys came faster than `[access] min_key_interval`.",
} satisfies Record<Presented["type"], string>;

export function emitCredential(presented: Presented, turn: Turn): void {
  turn.emit(presented.type, presented);
}

export function listenToReaders(ids: readonly string[]): NonNullable<Machine["listens"]> {
  return ids.flatMap((thing) => Object.keys(readerEvents).map((event) => ({ thing, event })));
}

/** For an event that came through `listenToReaders`. */
export function presentedIn({ detail }: Emitted): Presented {
  return detail as Presented;
}
