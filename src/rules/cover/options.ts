import { defaulted, optional, required, type ValuesOf } from "../../engine/options.ts";
import { reference } from "../../values/names.ts";
import { duration, HOUR, MILLISECOND } from "../../values/quantities.ts";
import { list } from "../../values/value-type.ts";

const travelTime = duration(100 * MILLISECOND, HOUR);
const buttons = list(reference("button"));

export const coverOptions = {
  up: required(reference("relay"), "The relay that opens it. The two are interlocked, whoever commands them."),
  down: required(reference("relay"), "The relay that closes it."),
  travel: required(travelTime, "How long it takes from closed to open."),
  travel_down: optional(travelTime, "How long it takes to close, if that differs."),
  reverse_pause: defaulted(duration(), "500ms", "How long both relays are off before it reverses."),
  overrun: defaulted(
    duration(0, HOUR),
    "0",
    "Extra time on a run to either end, so that the motor's own limit corrects drift.",
  ),
  button: optional(buttons, "Each press goes on to the next of open, stop, close, stop."),
  up_button: optional(buttons, "Opens it, or stops it while it moves."),
  down_button: optional(buttons, "Closes it, or stops it while it moves."),
  open_stop: optional(reference("contact"), "An end stop that is `closed` while the cover is fully open."),
  closed_stop: optional(reference("contact"), "An end stop that is `closed` while the cover is fully closed."),
};
export type CoverOptions = ValuesOf<typeof coverOptions>;
