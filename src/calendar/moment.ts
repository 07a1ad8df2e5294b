import { Refusal, scalar, type ValueType } from "../values/value-type.ts";
import { DAY_MS, localMs } from "./local-time.ts";

/** A date, or a date and a time, with or without an offset from UTC. */
export interface Moment {
  /** Local time unless `hasZone`. */
  readonly ms: number;
  /** Where it ends: for a date alone, a day later. */
  readonly endMs: number;
  readonly hasZone: boolean;
}

const FORM = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:\d\d)?)?$/;

export const moment: ValueType<Moment> = scalar({
  name: "date",
  expected: "a date such as 2026-03-29, or with a time such as 2026-03-29T18:00",
  json: { type: "string" },
  parse(text) {
    const [, day = "", time, zone] = FORM.exec(text.toUpperCase()) ?? [];
    const ms = Date.parse(`${day}T${time ?? "00:00"}${zone ?? "Z"}`);
    // Date rolls the 30th of February over into March.
    if (Number.isNaN(ms) || !new Date(day).toISOString().startsWith(day)) return new Refusal();
    return { ms, endMs: time ? ms : ms + DAY_MS, hasZone: zone !== undefined };
  },
});

/** Whether a time lies before `from`, or at or after the end of `until`. */
export function placeInPeriod(
  epochMs: number,
  { from, until }: { readonly from?: Moment | undefined; readonly until?: Moment | undefined },
  zone: string | undefined,
): "before" | "within" | "after" {
  const nowFor = ({ hasZone }: Moment): number => (hasZone ? epochMs : localMs(epochMs, zone));
  if (from && nowFor(from) < from.ms) return "before";
  return until && nowFor(until) >= until.endMs ? "after" : "within";
}
