import { type Answerer, defineOracle } from "../../engine/oracle.ts";

/** Its lines have only the characters that `showable` leaves. */
export interface Screen {
  readonly lines: readonly string[];
  readonly isLit: boolean;
}

export type Drawn = { readonly problem?: string };

export const displayOracle = defineOracle<Screen, Drawn>("display");

export const pretendedDisplays: Answerer<Screen, Drawn> = {
  oracle: displayOracle,
  answer: (_screen, reply) => reply({}),
};

/** What the HD44780's common character set has beyond ASCII. */
export const EXTRA_CHARACTERS: ReadonlyMap<string, number> = new Map([
  ["°", 0xdf],
  ["ä", 0xe1],
  ["ß", 0xe2],
  ["µ", 0xe4],
  ["ñ", 0xee],
  ["ö", 0xef],
  ["Ω", 0xf4],
  ["ü", 0xf5],
  ["→", 0x7e],
  ["←", 0x7f],
]);

/** One cell for each character, and nothing that the driver would take for a command. The set lacks \ and ~. */
export function showable(text: string): string {
  const isPlain = (part: string): boolean => /^[ -[\]-}]*$/.test(part);
  if (isPlain(text)) return text;
  const cells = [...text.normalize("NFC")].map((character) => {
    const bare = /\s/.test(character) ? " " : character.normalize("NFD").charAt(0);
    return EXTRA_CHARACTERS.has(character) ? character : isPlain(bare) ? bare : "?";
  });
  return cells.join("");
}

/** Breaks at spaces, and within a word only if that is longer than a line. */
export function wrap(text: string, columns: number): string[] {
  return text.match(new RegExp(`\\S.{0,${columns - 1}}(?= |$)|\\S{${columns}}`, "g")) ?? [];
}
