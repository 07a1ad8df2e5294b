import type { Card } from "../engine/decision.ts";
import type { Ledger } from "./ledger.ts";
import type { MqttSettings } from "./settings.ts";

const FINGERPRINT_DIGITS = 16;

export type Tagger = (card: Card) => string | undefined;

/** Card numbers are few enough to try them all, so a fingerprint needs a key that never leaves the board. */
export async function createTagger({ tags }: MqttSettings, ledger: Ledger): Promise<Tagger> {
  if (tags !== "fingerprint") return ({ hex }) => (tags === "number" ? hex : undefined);
  const { createHmac, randomBytes } = await import("node:crypto");
  const { tagKey = randomBytes(32).toString("hex") } = ledger.contents;
  ledger.update({ tagKey });
  return ({ hex }) => createHmac("sha256", tagKey).update(hex).digest("hex").slice(0, FINGERPRINT_DIGITS);
}
