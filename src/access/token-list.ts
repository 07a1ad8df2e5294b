import type { Answerer } from "../engine/oracle.ts";
import type { Credential } from "../inputs/reader.ts";
import { type CardFormat, cardsNamed } from "../inputs/wiegand/cards.ts";
import { type Attempt, type Token, tokenOracle } from "../rules/access/token.ts";
import type { Report } from "../text/report.ts";
import { hashCode, hashCodeInBackground, recipeOf } from "./code-hash.ts";
import type { Secret, TokenEntry } from "./token-entry.ts";

/** Each salt costs every typed code one more hash. `token add` reuses the file's. */
export const MOST_SALTS = 4;

/** Where a secret is filed: first under itself, then under what a reader makes of a card that it cannot send whole. */
function keysOf(secret: Secret, matchesShortCards: boolean): string[] {
  if ("code" in secret) return [`code ${secret.code}`];
  if ("hash" in secret) return [secret.hash];
  if ("number" in secret) return [`number ${secret.facility}:${secret.number}`];
  // Of a 7-byte UID, readers send the cascade tag and the first three bytes.
  const sent = secret.hex.length > 8 ? `88${secret.hex.slice(0, 6)}` : secret.hex;
  const short = matchesShortCards && sent.length === 8 ? sent.slice(0, 6) : sent;
  return [...new Set([secret.hex, sent, short])].map((hex) => `card ${hex}`);
}

function isUnlimited({ limits }: TokenEntry): boolean {
  return Object.keys(limits).length === 0;
}

/** Finds a card's or code's tokens in constant time, however many there are. */
export class TokenList {
  readonly entries: TokenEntry[] = [];
  readonly recipes = new Set<string>();
  private readonly byKey = new Map<string, TokenEntry[]>();
  private readonly matchesShortCards: boolean;

  constructor(matchesShortCards: boolean = false) {
    this.matchesShortCards = matchesShortCards;
  }

  add(entry: TokenEntry, report: Report): void {
    const { secret, line } = entry;
    this.entries.push(entry);
    if ("hash" in secret && this.recipes.add(recipeOf(secret.hash) ?? "").size > MOST_SALTS) {
      report.error(
        line,
        `the hashes have more salts than the limit of ${MOST_SALTS}`,
        "Add codes with homewire token add.",
      );
    }
    let twin: TokenEntry | undefined;
    for (const key of keysOf(secret, this.matchesShortCards)) {
      const filed = this.byKey.get(key);
      twin ??= filed?.[0];
      if (filed) filed.push(entry);
      else this.byKey.set(key, [entry]);
    }
    if (twin && isUnlimited(twin)) {
      const problem = `a reader cannot tell this ${secret.type} from the one on line ${twin.line}, which comes first`;
      report.warning(line, problem, "Remove one.");
    }
  }

  /** Keeps the caller waiting for a hash. */
  entriesFor(credential: Credential): TokenEntry[] {
    const hashes =
      credential.type === "code" ? [...this.recipes].map((recipe) => hashCode(credential.code, recipe)) : [];
    return this.collect(credential, hashes);
  }

  find(credential: Credential): Token[] {
    return tokensOf(this.entriesFor(credential));
  }

  /** For virtual time, where a hash takes none. */
  get answerer(): Answerer<Attempt, readonly Token[]> {
    return { oracle: tokenOracle, answer: ({ shown }, reply) => reply(this.find(shown)) };
  }

  /** Replies within the call, unless a hash has to be worked out. */
  findWithoutBlocking(credential: Credential, reply: (tokens: Token[]) => void): void {
    if (credential.type === "card" || this.recipes.size === 0) {
      reply(this.find(credential));
      return;
    }
    void this.hashesOf(credential.code).then((hashes) => reply(tokensOf(this.collect(credential, hashes))));
  }

  /** The entries for the same code or card, whichever way the card is written. */
  async entriesLike(secret: Secret, formats: readonly CardFormat[]): Promise<readonly TokenEntry[]> {
    if ("code" in secret) return this.collect(secret, await this.hashesOf(secret.code));
    const cards = "hash" in secret ? [] : cardsNamed(secret, formats);
    const same = this.byKey.get(keysOf(secret, false)[0] ?? "") ?? [];
    return [...new Set([...same, ...cards.flatMap((card) => this.entriesFor({ type: "card", card }))])];
  }

  private hashesOf(code: string): Promise<string[]> {
    return Promise.all([...this.recipes].map((recipe) => hashCodeInBackground(code, recipe)));
  }

  private collect(credential: Credential, hashes: readonly string[]): TokenEntry[] {
    const keys =
      credential.type === "code"
        ? [`code ${credential.code}`, ...hashes]
        : [`card ${credential.card.hex}`, `number ${credential.card.facility}:${credential.card.number}`];
    return keys.flatMap((key) => this.byKey.get(key) ?? []).sort((a, b) => a.line - b.line);
  }
}

/** Several people on one unlimited token are named together, as DIYAC names them. */
function tokensOf(entries: readonly TokenEntry[]): Token[] {
  const [first] = entries;
  if (!first || entries.length === 1 || !entries.every(isUnlimited)) return entries.map(({ token }) => token);
  const sharers = [...new Set(entries.flatMap(({ token }) => token.user ?? []))];
  return [{ user: sharers.join(" DOR ") || undefined, sharers }];
}
