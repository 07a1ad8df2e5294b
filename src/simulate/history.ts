import { describeCause } from "../engine/happening.ts";
import { describeStatus, effectiveLevel } from "../engine/machine.ts";
import { describeDecision, shownCard } from "../rules/access/wording.ts";
import { printable } from "../text/words.ts";
import { formatPin } from "../values/pin.ts";
import { type Fraction, MILLISECOND, type Micros, SECOND } from "../values/quantities.ts";
import type { HistoryEntry, Outcome } from "./simulation.ts";

/** How a simulation's history is shown. */

const JSON_VERSION = 1;

export function formatTime(at: Micros): string {
  return `${(at / SECOND).toFixed(at % MILLISECOND === 0 ? 3 : 6)}s`;
}

export function describeEntry(entry: HistoryEntry): string | undefined {
  switch (entry.type) {
    case "change": {
      const cause = describeCause(entry.cause);
      return `${entry.thing} ${describeStatus(entry.status)}${cause ? `  (${cause})` : ""}`;
    }
    case "event":
      return `${entry.thing}: ${entry.name}`;
    case "notice":
      return `${entry.level}: ${entry.thing} ${entry.message}`;
    case "decision":
      return printable(describeDecision(entry.decision));
    case "service":
      return `-- ${entry.action} --`;
    case "clock":
      return `-- clock ${entry.time} --`;
    case "pin":
      return undefined;
  }
}

/** Leaves out the pins, where one fade is a hundred entries. */
export function historyLines(history: readonly HistoryEntry[]): string[] {
  return history.flatMap((entry) => {
    const text = describeEntry(entry);
    return text === undefined ? [] : [`${formatTime(entry.at).padStart(10)}  ${text}`];
  });
}

export function inPercent(fraction: Fraction): number {
  return Number((fraction * 100).toFixed(4));
}

export function entryFields(entry: HistoryEntry): object {
  switch (entry.type) {
    case "change": {
      const { thing, status, cause } = entry;
      const level = status.level === undefined ? undefined : inPercent(effectiveLevel(status));
      return {
        id: thing,
        state: status.state,
        level,
        value: status.value,
        detail: status.detail,
        cause: describeCause(cause),
      };
    }
    case "event":
      return { id: entry.thing, event: entry.name };
    case "notice":
      return { id: entry.thing, severity: entry.level, message: entry.message };
    case "decision": {
      const { place, reader, user, result, reason } = entry.decision;
      return { id: place, reader, user, result, reason, card: shownCard(entry.decision) };
    }
    case "service":
      return { action: entry.action };
    case "clock":
      return { time: entry.time };
    case "pin":
      return { pin: formatPin(entry.pin), duty: inPercent(entry.duty) };
  }
}

export function outcomeJson({ history, expectations, failures }: Outcome): object {
  return {
    version: JSON_VERSION,
    passed: failures.length === 0,
    expectations,
    failures: failures.map(({ line, at, message }) => ({ line, ms: at / MILLISECOND, message })),
    history: history.map((entry) => ({ ms: entry.at / MILLISECOND, type: entry.type, ...entryFields(entry) })),
  };
}
