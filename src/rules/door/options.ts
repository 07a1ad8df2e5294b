import { defaulted, optional, required, type ValuesOf } from "../../engine/options.ts";
import { readerReference } from "../../inputs/reader.ts";
import { pattern } from "../../outputs/pattern.ts";
import { choice } from "../../values/keywords.ts";
import { reference } from "../../values/names.ts";
import { duration, MILLISECOND } from "../../values/quantities.ts";
import { list } from "../../values/value-type.ts";

export const unlockTime = duration(MILLISECOND);

export const doorOptions = {
  reader: optional(list(readerReference), "The readers that open it."),
  strike: required(reference("strike"), "Its lock."),
  contact: optional(reference("contact"), "Lets it relock as it shuts, and tell when it is forced or held open."),
  exit_button: optional(list(reference("button")), "Unlocks it, in every state."),
  led: optional(
    reference("light", "relay"),
    "Lit while unlocked. It also blinks the patterns for a denial and a lockout.",
  ),
  buzzer: optional(reference("buzzer", "relay"), "Plays the patterns."),
  unlock_time: defaulted(unlockTime, "5s", "How long a grant or the exit button unlocks it."),
  held_open: defaulted(duration(), "30s", "How long it may stand open. 0 is without limit."),
  require: defaulted(
    choice("any", "card+code"),
    "any",
    "`card+code` needs both of one user, in either order, within 15 s.",
  ),
  alarm: optional(
    reference("alarm"),
    "A card or code disarms it. One that may not disarm is denied while it is armed.",
  ),
  granted_pattern: defaulted(pattern, "beep", "For a grant."),
  pending_pattern: defaulted(pattern, "tick", "For the first half of `card+code`."),
  denied_pattern: defaulted(pattern, "triple", "For a denial."),
  locked_out_pattern: defaulted(pattern, "slow", "For an attempt during a lockout."),
  alert_pattern: defaulted(pattern, "warning", "For being forced or held open."),
};

export type DoorOptions = ValuesOf<typeof doorOptions>;
