import { distance } from "fastest-levenshtein";

const LONGEST_EXCERPT = 60;
const UNPRINTABLE = /[^ -~\u00a0-\u2027\u202f-\u2065\u206a-\uffff]/g;

/** Escapes line breaks, terminal controls and direction overrides, so that text stays on its line. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** Quotes a user's text for a message, cut to a readable length. */
export function quote(text: string): string {
  return `"${text.length > LONGEST_EXCERPT ? `${text.slice(0, LONGEST_EXCERPT)}...` : text}"`;
}

export function orList(words: readonly string[]): string {
  return words.length < 2 ? words.join("") : `${words.slice(0, -1).join(", ")} or ${words.at(-1)}`;
}

export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? "" : "s"}`;
}

/** The form in which kinds, keys, keywords and names are compared. */
export function fold(word: string): string {
  const lower = word.toLowerCase();
  return /^[ -~]*$/.test(lower) ? lower : lower.normalize("NFC");
}

/** The candidate that `word` is most likely a misspelling of. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  if (word.length > LONGEST_EXCERPT * 2) return undefined;
  let best: string | undefined;
  let fewestEdits = Math.min(word.length, Math.max(3, Math.floor(word.length / 4) + 1));
  for (const candidate of candidates) {
    const edits = distance(word, candidate);
    if (edits < fewestEdits) [best, fewestEdits] = [candidate, edits];
  }
  return best;
}

export function didYouMean(word: string, candidates: Iterable<string>): string | undefined {
  const match = nearest(word, candidates);
  return match && `Did you mean ${match}?`;
}

/** The likely word or, failing that, all the words that would do. */
export function suggest(word: string, candidates: readonly string[]): string {
  return didYouMean(word, candidates) ?? `Use ${orList(candidates)}.`;
}
