/** A recording replays what the token list answered, so it needs no code and no card number. */

const MASKS: Readonly<Record<string, unknown>> = { code: "", card: { bits: 0, hex: "MASKED" } };

/** A copy without codes and card numbers. */
export function masked(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(masked);
  return Object.fromEntries(
    Object.entries(value).map(([key, inner]) => [key, Object.hasOwn(MASKS, key) ? MASKS[key] : masked(inner)]),
  );
}

/** The keys under which uses are counted may be fingerprints of codes. Returns what renames them alike in any JSON text. */
export function usesKeyMasker(): (json: string) => string {
  const aliases = new Map<string, string>();
  return (json) =>
    json.replace(/"token (?:[^"\\]|\\.)*"/g, (key) => {
      aliases.set(key, aliases.get(key) ?? `"token ${aliases.size + 1}"`);
      return aliases.get(key) ?? "";
    });
}
