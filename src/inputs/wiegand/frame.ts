import type { Card } from "../../engine/decision.ts";
import { count } from "../../text/words.ts";
import type { Micros } from "../../values/quantities.ts";
import { KEYS } from "../code-entry.ts";
import { type CardFormat, decodeCard, hasGoodParity, payloadOf } from "./cards.ts";
import type { WiegandOptions } from "./options.ts";

/** From the pulses of one frame to what they mean. No message here tells a frame's bits, which may be a code's. */

export interface Pulse {
  /** 0 or 1, like the bit that it stands for. */
  readonly line: number;
  readonly sequence: number;
  readonly at: Micros;
}

export type Reading =
  | { readonly type: "key"; readonly key: string }
  | { readonly type: "card"; readonly card: Card; readonly doubt: string | undefined }
  | { readonly type: "code"; readonly code: string; readonly doubt: string | undefined }
  | { readonly type: "error"; readonly problem: string; readonly isSwapped?: boolean };

/** No reader sends bits closer than 200 µs. Pulses nearer than this overlap. */
const CLOSEST_PULSES: Micros = 60;
const SWAP_HINT = "D0 and D1 may be swapped";

/** The kernel's sequence numbers wrap round. */
export function sequenceAfter(later: number, earlier: number): number {
  return (later - earlier) | 0;
}

/** `pulses` are in order. `isStrict` also asks for the even pace that a reader keeps and noise does not. */
export function findTimingFault(pulses: readonly Pulse[], lastSequence: number, isStrict: boolean): string | undefined {
  if (pulses.some(({ sequence }, index) => sequenceAfter(sequence, lastSequence) !== index + 1))
    return "pulses were lost";
  const gaps = pulses.slice(1).map(({ at }, index) => at - (pulses[index] as Pulse).at);
  const [shortest, longest] = [Math.min(...gaps), Math.max(...gaps)];
  if (shortest < CLOSEST_PULSES) return "its pulses overlap";
  return isStrict && longest > 1.25 * shortest + 100 ? "its pulses are uneven" : undefined;
}

export function encodeKey(key: string): string {
  return KEYS.indexOf(key).toString(2).padStart(4, "0");
}

function invert(frame: string): string {
  return frame.replace(/./g, (bit) => (bit === "0" ? "1" : "0"));
}

function readKey(frame: string): Reading {
  const value = frame.slice(-4);
  if (frame.length === 8 && frame.slice(0, 4) !== invert(value))
    return { type: "error", problem: "a key failed its check" };
  const key = KEYS[Number.parseInt(value, 2)];
  return key ? { type: "key", key } : { type: "error", problem: `there is no such key. ${SWAP_HINT}`, isSwapped: true };
}

export function readFrame(frame: string, formats: readonly CardFormat[], options: WiegandOptions): Reading {
  const { frames, parity, code_frame, code_facility, code_length = 0 } = options;
  const bits = frame.length;
  const isWanted = frames?.includes(bits) ?? true;
  if (isWanted && (bits === 4 || bits === 8)) return readKey(frame);
  const format = formats.find((candidate) => candidate.bits === bits);
  if (!isWanted || !format) return { type: "error", problem: `no format that it takes has ${count(bits, "bit")}` };

  let doubt: string | undefined;
  if (!hasGoodParity(frame, format)) {
    const isSwapped = hasGoodParity(invert(frame), format);
    doubt = `a ${bits}-bit frame has bad parity${isSwapped ? `, but its inverse is valid. ${SWAP_HINT}` : ""}`;
    if (parity === "check") return { type: "error", problem: doubt, isSwapped };
  }
  const card = decodeCard(frame, format);
  if (bits !== code_frame || (code_facility ?? card.facility) !== card.facility) return { type: "card", card, doubt };
  const digits = code_facility === undefined ? payloadOf(frame, format) : card.number;
  return { type: "code", code: String(digits).padStart(code_length, "0"), doubt };
}
