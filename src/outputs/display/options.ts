import { defaulted, linked, type Option, optional, type ValuesOf } from "../../engine/options.ts";
import { choice } from "../../values/keywords.ts";
import { duration, SECOND, wholeNumber } from "../../values/quantities.ts";
import { powerOptions } from "../power.ts";
import { linkTemplate, type Template, template } from "./template.ts";

const line = (description: string): Option<Template | undefined> =>
  linked(optional(template, description), linkTemplate);

export const LINE_KEYS = ["line1", "line2", "line3", "line4"] as const;

export const displayOptions = {
  line1: line(
    "`{ID}` is a thing's state, level or value; `{ID:state}` its state; `{ID:1}` its bare number to 1 decimal; `{time}` the time.",
  ),
  line2: line("The second line."),
  line3: line("The third."),
  line4: line("The fourth."),
  columns: defaulted(wholeNumber(8, 40), "16", "As in the overlay. Longer lines are cut."),
  rows: defaulted(wholeNumber(1, 4), "2", "As in the overlay."),
  message_time: defaulted(duration(SECOND), "10s", "How long `show` replaces the lines."),
  start: defaulted(choice("off", "on"), "on", "The backlight when the service starts."),
  max_on: { ...powerOptions.max_on, description: "The backlight goes off after this long." },
};
export type DisplayOptions = ValuesOf<typeof displayOptions>;
