import { defaulted, optional, type ValuesOf } from "../../engine/options.ts";
import { readerReference } from "../../inputs/reader.ts";
import { pattern } from "../../outputs/pattern.ts";
import { choice } from "../../values/keywords.ts";
import { reference } from "../../values/names.ts";
import { duration, HOUR, SECOND } from "../../values/quantities.ts";
import { list } from "../../values/value-type.ts";

const zones = list(reference("contact", "motion", "button"));
const delay = duration(0, HOUR);

export const alarmOptions = {
  delayed: optional(zones, "Zones that start the entry delay."),
  instant: optional(zones, "Zones that trip it at once while it is armed."),
  always: optional(zones, "Zones that trip it in every state, such as smoke, tamper or a panic button."),
  home_bypass: optional(zones, "Zones that do not count in home mode. One that is in no other list is instant."),
  confirm: optional(zones, "Zones of which one alone is only logged, and two within `confirm_window` count."),
  confirm_window: defaulted(duration(SECOND), "30s", "How close together those two must be."),
  chime: optional(zones, "What plays `chime_pattern` when it opens and trips nothing."),
  chime_pattern: defaulted(pattern, "double", "The door chime."),
  siren: optional(list(reference("relay", "buzzer", "light")), "What is on for `siren_time` once it has tripped."),
  buzzer: optional(reference("buzzer", "relay"), "Beeps during the delays, and at a refusal."),
  led: optional(reference("light", "relay"), "Steady while armed. It blinks during the delays and once tripped."),
  button: optional(list(reference("button")), "A press arms or disarms it."),
  key: optional(
    reference("contact"),
    "A key switch. Opening it arms and closing it disarms, so a cut wire cannot disarm.",
  ),
  reader: optional(list(readerReference), "Where a card or code arms or disarms it."),
  arm_mode: defaulted(choice("away", "home"), "away", "The mode that those three arm."),
  link: optional(
    list(reference("remote")),
    "Alarms on other boards. It sounds when one of them trips, and falls quiet when one is disarmed.",
  ),
  tamper: optional(
    list(reference("remote", "contact", "motion", "button")),
    "What trips it, while it is armed, by being `unavailable` for `tamper_delay`.",
  ),
  tamper_delay: defaulted(delay, "1m", "Long enough for a board or the broker to restart."),
  exit_delay: defaulted(delay, "30s", "The time to leave."),
  entry_delay: defaulted(delay, "30s", "The time to disarm."),
  siren_time: defaulted(duration(SECOND), "3m", "How long the siren sounds. The alarm is then armed as before."),
};
export type AlarmOptions = ValuesOf<typeof alarmOptions>;
