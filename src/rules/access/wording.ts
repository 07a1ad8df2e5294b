import type { Decision } from "../../engine/decision.ts";
import { describeCard } from "../../inputs/wiegand/cards.ts";
import { formatDuration } from "../../values/quantities.ts";

const UNKNOWN_CARD = "unknown card";

export interface Wording {
  /** `{name}` stands for a field, so that the log can redact it. */
  readonly template: string;
  readonly fields: Readonly<Record<string, string | undefined>>;
}

/** A card's number is enough to copy it, so only an unknown one is shown, for enrolling. */
export function shownCard({ card, reason }: Decision): Decision["card"] {
  return reason === UNKNOWN_CARD ? card : undefined;
}

export function describeDecision(decision: Decision): string {
  const { template, fields } = wordDecision(decision);
  return template.replace(/\{(\w+)\}/g, (_mark, key: string) => fields[key] ?? "");
}

export function wordDecision(decision: Decision): Wording {
  const { place: door, reader, user, result, reason, duration } = decision;
  const card = shownCard(decision);
  const parts = [
    `{door} ${result.replace("_", " ")}`,
    user === undefined ? "" : " for {user}",
    reader ? " at {reader}" : "",
    duration === undefined ? "" : ` for ${formatDuration(duration)}`,
    ": {reason}",
    card ? " ({token})" : "",
  ];
  return {
    template: parts.join(""),
    fields: { door, reader, user, result, reason, token: card && describeCard(card) },
  };
}
