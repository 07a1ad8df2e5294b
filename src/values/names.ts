import { fold, orList } from "../text/words.ts";
import { Refusal, scalar, type ValueType } from "./value-type.ts";

const LONGEST_NAME = 64;

/** Built on demand: Unicode classes page in tables that an ASCII config never needs. */
function isName(word: string): boolean {
  if (word.length > LONGEST_NAME) return false;
  // biome-ignore lint/complexity/useRegexLiterals: a literal is analysed when the file loads
  return /^[\w-]+$/.test(word) || new RegExp(String.raw`^[\p{L}\p{M}\p{N}_-]+$`, "u").test(word);
}

/** The name of a thing, a chip or the board. */
export const name: ValueType<string> = scalar({
  name: "name",
  expected: `a name of up to ${LONGEST_NAME} letters, digits, _ and -`,
  json: { type: "string", minLength: 1, maxLength: LONGEST_NAME },
  parse(text) {
    const word = fold(text);
    if (isName(word)) return word;
    const mended = word.replace(/[\s.]+/g, "_");
    return new Refusal(isName(mended) ? `Did you mean ${mended}?` : undefined);
  },
});

/** A full id or a bare name. The config reader replaces it with the full id of a thing that exists. */
export function reference(...kinds: readonly string[]): ValueType<string> {
  const type = scalar({
    name: orList(kinds),
    expected: `the id or name of a ${orList(kinds)}`,
    json: { type: "string", minLength: 1 },
    parse(text) {
      const word = fold(text);
      if (word.split(".").every(isName)) return word;
      return new Refusal(/\s/.test(word) ? "Separate several with commas." : undefined);
    },
  });
  return { ...type, refersTo: kinds };
}
