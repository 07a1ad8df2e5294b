// A Wiegand reader on the board's lines.
import { writeFileSync } from "node:fs";
import { encodeCard, STANDARD_FORMATS } from "../../../src/inputs/wiegand/cards.ts";
import { encodeKey } from "../../../src/inputs/wiegand/frame.ts";
import { sh } from "./board.ts";

/** A 26-bit frame. */
export const cardFrame = (facility, number) => encodeCard(BigInt(facility * 65_536 + number), STANDARD_FORMATS[0]);

export const keyFrames = (keys) => [...keys].map(encodeKey);

/** Returns when each frame's last pulse began, in milliseconds on the trace's clock. */
export function sendFrames(frames, { pauseMs = 200, lines = "23 24" } = {}) {
  writeFileSync("/tmp/frames", `${frames.join("\n")}\n`);
  return sh(`/job/reader ${lines} ${pauseMs} </tmp/frames`)
    .split("\n")
    .map((ns) => ns / 1e6);
}
