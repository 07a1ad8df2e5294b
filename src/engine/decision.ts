import type { Micros } from "../values/quantities.ts";

/**
 * `denied` was checked and failed; `refused` was not checked, because of a lockout.
 * `pending` is the first half of card plus code. `tokens` is an edit of the token file by the web panel.
 */
export const RESULTS = [
  "granted",
  "pending",
  "denied",
  "refused",
  "lockout",
  "lockout_ended",
  "locked",
  "armed",
  "disarmed",
  "alert",
  "tokens",
] as const;

export interface Card {
  readonly bits: number;
  /** In DIYAC's byte order. */
  readonly hex: string;
  readonly facility?: number | undefined;
  readonly number?: number | undefined;
}

/** An entry for the audit log. It has no place for a code. */
export interface Decision {
  /** The id of the door or alarm. */
  readonly place: string;
  readonly result: (typeof RESULTS)[number];
  readonly reason: string;
  readonly reader?: string | undefined;
  readonly user?: string | undefined;
  readonly credential?: "card" | "code" | undefined;
  readonly card?: Card | undefined;
  /** Of a lockout. */
  readonly duration?: Micros | undefined;
}
