import { defaulted, required, type ValuesOf } from "../../engine/options.ts";
import { choice } from "../../values/keywords.ts";
import { reference } from "../../values/names.ts";
import { duration, HOUR, MILLISECOND, percent, wholeNumber } from "../../values/quantities.ts";
import { list } from "../../values/value-type.ts";

export const lightswitchOptions = {
  button: required(list(reference("button")), "The buttons. Each works alone."),
  light: required(
    list(reference("light", "relay", "rgb_light")),
    "What they switch. If any is on, a click switches all off.",
  ),
  trigger: defaulted(
    choice("press", "release", "press_release", "release_press"),
    "press",
    "Which end of a click acts. Of two words, the first switches on or steps, and the second switches off.",
  ),
  dim: defaulted(
    choice("none", "cycle", "hold", "smooth"),
    "none",
    "`cycle`: clicks step through the levels, then off. `hold`: a click toggles, and holding steps round the levels. " +
      "`smooth`: a click toggles on release, holding ramps, and the next hold ramps back.",
  ),
  levels: defaulted(wholeNumber(1, 1000), "3", "For `cycle` and `hold`: the number of levels, not counting off."),
  direction: defaulted(choice("up", "down"), "up", "Which way the steps go; for `smooth`, the first ramp."),
  hold: defaulted(duration(10 * MILLISECOND, HOUR), "1.5s", "The wait before a held button dims, and between steps."),
  ramp: defaulted(duration(100 * MILLISECOND, HOUR), "4s", "For `smooth`: the time that 0% to 100% would take."),
  min_level: defaulted(percent(0.001, 0.99), "5%", "For `smooth`: where a ramp down ends."),
};

export type LightswitchOptions = ValuesOf<typeof lightswitchOptions>;
