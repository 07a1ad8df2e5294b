import { defaulted, optional, required, type ValuesOf } from "../../engine/options.ts";
import { choice } from "../../values/keywords.ts";
import { pin } from "../../values/pin.ts";
import { duration, MILLISECOND, SECOND, wholeNumber } from "../../values/quantities.ts";
import { list } from "../../values/value-type.ts";
import { codeEntryOptions } from "../code-entry.ts";
import { LONGEST_FRAME } from "./card-format.ts";

const frameLength = wholeNumber(4, LONGEST_FRAME);

export const wiegandOptions = {
  d0: required(pin, "The line that pulses low for a 0."),
  d1: required(pin, "The line that pulses low for a 1."),
  frame_gap: defaulted(duration(MILLISECOND, SECOND), "25ms", "The silence that ends a frame."),
  frames: optional(list(frameLength), "Takes only frames of these lengths. By default keys and all card formats."),
  parity: defaulted(
    choice("check", "warn"),
    "check",
    "`warn` accepts a card with bad parity, for readers that get it wrong.",
  ),
  ...codeEntryOptions,
  code_frame: optional(frameLength, "For a keypad that sends a whole code as a card: the length of those frames."),
  code_facility: optional(
    wholeNumber(0, 2 ** 32),
    "With `code_frame`: only frames with this facility are codes, and their number is the code. Others are cards.",
  ),
};

export type WiegandOptions = ValuesOf<typeof wiegandOptions>;
