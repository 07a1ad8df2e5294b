import type { Card } from "../../engine/decision.ts";

/** Frames are strings of 0 and 1, first bit first. Positions count from 1. */

export interface CardFormat {
  readonly bits: number;
  readonly facility?: readonly number[] | undefined;
  readonly number: readonly number[];
  /** Each group, its parity bit included, holds an even or an odd number of ones. */
  readonly even?: readonly (readonly number[])[] | undefined;
  readonly odd?: readonly (readonly number[])[] | undefined;
}

export function span(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

function twoOfThree(first: number, last: number): number[] {
  return span(first, last).filter((position) => (position - first) % 3 !== 2);
}

export const STANDARD_FORMATS: readonly CardFormat[] = [
  { bits: 26, facility: span(2, 9), number: span(10, 25), even: [span(1, 13)], odd: [span(14, 26)] },
  { bits: 34, facility: span(2, 17), number: span(18, 33), even: [span(1, 17)], odd: [span(18, 34)] },
  {
    bits: 35,
    facility: span(3, 14),
    number: span(15, 34),
    even: [[2, ...twoOfThree(3, 34)]],
    odd: [[...twoOfThree(2, 33), 35], span(1, 35)],
  },
  { bits: 37, facility: span(2, 17), number: span(18, 36), even: [span(1, 19)], odd: [span(19, 37)] },
];

function pick(frame: string, positions: readonly number[]): string {
  return positions.map((position) => frame[position - 1]).join("");
}

function payloadPositions({ facility = [], number }: CardFormat): number[] {
  return [...facility, ...number];
}

/** Undefined for more digits than a number holds, where only the hex form tells cards apart. */
function numberIn(digits: string): number | undefined {
  const value = Number.parseInt(digits, 2);
  return Number.isSafeInteger(value) ? value : undefined;
}

function reverseBytes(hex: string): string {
  return (hex.match(/../g) ?? []).reverse().join("");
}

export function hasGoodParity(frame: string, { even = [], odd = [] }: CardFormat): boolean {
  const isOdd = (group: readonly number[]): boolean => pick(frame, group).replaceAll("0", "").length % 2 === 1;
  return odd.every(isOdd) && !even.some(isOdd);
}

/** Facility and number together. */
export function payloadOf(frame: string, format: CardFormat): bigint {
  return BigInt(`0b${pick(frame, payloadPositions(format))}`);
}

export function hexLength(format: CardFormat): number {
  return 2 * Math.ceil(payloadPositions(format).length / 8);
}

export function decodeCard(frame: string, format: CardFormat): Card {
  return {
    bits: format.bits,
    hex: reverseBytes(payloadOf(frame, format).toString(16).toUpperCase().padStart(hexLength(format), "0")),
    facility: format.facility ? numberIn(pick(frame, format.facility)) : 0,
    number: numberIn(pick(frame, format.number)),
  };
}

export function payloadOfHex(hex: string): bigint {
  return BigInt(`0x${reverseBytes(hex)}`);
}

/** The frame that a reader would send. Undefined if the payload does not fit the format. */
export function encodeCard(payload: bigint, format: CardFormat): string | undefined {
  const positions = payloadPositions(format);
  const digits = payload.toString(2).padStart(positions.length, "0");
  if (digits.length > positions.length) return undefined;
  const groups = [...(format.even ?? []), ...(format.odd ?? [])];
  const parityBits = [...new Set(groups.flat())].filter((position) => !positions.includes(position)).slice(0, 8);
  // Groups may overlap in any way, and parity bits are few, so they are found by trial.
  for (let trial = 0; trial < 2 ** parityBits.length; trial++) {
    const bitAt = (position: number): string =>
      digits[positions.indexOf(position)] ??
      String(parityBits.includes(position) ? (trial >> parityBits.indexOf(position)) & 1 : 0);
    const frame = span(1, format.bits).map(bitAt).join("");
    if (hasGoodParity(frame, format)) return frame;
  }
  return undefined;
}

export type CardName = { readonly hex: string } | { readonly facility: number; readonly number: number };

/** Reads FACILITY:NUMBER, or hex digits. */
export function readCardName(written: string): CardName | undefined {
  const [, facility, number] = /^(\d{1,16})[:/](\d{1,16})$/.exec(written) ?? [];
  if (number) return { facility: Number(facility), number: Number(number) };
  const hex = written.replaceAll(":", "").toUpperCase();
  return /^[\dA-F]+$/.test(hex) ? { hex } : undefined;
}

/** Undefined if no card of that format has the name. */
export function encodeName(name: CardName, format: CardFormat): string | undefined {
  if ("hex" in name)
    return name.hex.length === hexLength(format) ? encodeCard(payloadOfHex(name.hex), format) : undefined;
  const size = 1n << BigInt(format.number.length);
  return BigInt(name.number) < size
    ? encodeCard(BigInt(name.facility) * size + BigInt(name.number), format)
    : undefined;
}

/** The card that goes by that name in each format, with its other name. */
export function cardsNamed(name: CardName, formats: readonly CardFormat[]): Card[] {
  return formats.flatMap((format) => {
    const frame = encodeName(name, format);
    return frame ? [decodeCard(frame, format)] : [];
  });
}

export function describeCard({ bits, hex, facility, number }: Card): string {
  return `${bits} bits, ${hex}${number === undefined ? "" : `, facility ${facility}, number ${number}`}`;
}
