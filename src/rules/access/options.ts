import { type Finding, warning } from "../../engine/finding.ts";
import type { House } from "../../engine/kind.ts";
import { defaulted, optional, type ValuesOf } from "../../engine/options.ts";
import { text, yesOrNo } from "../../values/keywords.ts";
import { duration, MILLISECOND, SECOND, wholeNumber } from "../../values/quantities.ts";

export const ACCESS = "access";

export const accessOptions = {
  tokens: optional(text("path"), "The token file. Without one, every card and code is denied."),
  lockout_attempts: defaulted(
    wholeNumber(1, 1000),
    "3",
    "After this many denials within the window, the next attempt starts a lockout.",
  ),
  lockout_window: defaulted(duration(MILLISECOND), "20s", "How long a denial counts towards a lockout."),
  lockout_time: defaulted(duration(), "10m", "How long a lockout refuses every card and code at that reader."),
  min_key_interval: defaulted(duration(0, 10 * SECOND), "0", "A key this soon after the one before starts a lockout."),
  daily_guesses: defaulted(
    wholeNumber(1, 10_000),
    "50",
    "After this many wrong codes within 24 hours, a reader checks no code until the oldest is a day old. Cards still work.",
  ),
  short_cards: defaulted(yesOrNo, "no", "Lets a token of 8 hex digits match a 26-bit card by its first 6."),
};

export type AccessOptions = ValuesOf<typeof accessOptions>;

export function checkTokensExist(readers: readonly string[], house: House): Finding[] {
  const access = accessOf(house);
  if (readers.length === 0 || !access || access.tokens) return [];
  return [warning("reader", "there is no token file, so everyone is denied", "Set tokens in [access].")];
}

export function accessOf(house: House): AccessOptions | undefined {
  return house.getAs(accessOptions, ACCESS)?.options;
}
