import { defaulted, linked, optional, required, type ValuesOf } from "../../engine/options.ts";
import { reference } from "../../values/names.ts";
import { duration, MILLISECOND, percent } from "../../values/quantities.ts";
import { list } from "../../values/value-type.ts";
import { condition, linkCondition } from "../conditions/index.ts";

export const motionLightOptions = {
  motion: required(list(reference("motion")), "The sensors. Any of them counts."),
  light: required(list(reference("light", "relay", "rgb_light")), "What it switches."),
  off_after: defaulted(duration(MILLISECOND), "2m", "How long after the last `clear` it switches off."),
  if: linked(
    optional(condition, "Tested only for switching on, so the lamp's own light cannot switch it off."),
    linkCondition,
  ),
  button: optional(
    list(reference("button")),
    "Toggles the light by hand. On lasts until the next press; off until the room has been empty for `off_after`.",
  ),
  blind: defaulted(
    duration(),
    "1s",
    "How long it ignores motion that begins just after the light has gone off or dimmed.",
  ),
  warning: defaulted(duration(), "0", "For this last part of `off_after`, dimmable lights are dimmed."),
  warning_level: defaulted(percent(0.01, 1), "30%", "The share of their level that they then keep."),
};
export type MotionLightOptions = ValuesOf<typeof motionLightOptions>;
