import { type DailySpan, NIGHT } from "../../calendar/daily-span.ts";
import { TIME_OF_DAY_PATTERN, timeOfDay } from "../../calendar/time-of-day.ts";
import { BadInput } from "../../text/errors.ts";
import { fold, quote } from "../../text/words.ts";
import { measure, percent } from "../../values/quantities.ts";
import { parseValue } from "../../values/value-type.ts";

export const COMPARISONS = ["<", "<=", ">", ">=", "=", "!="] as const;
export const DEEPEST_CONDITION = 32;
export const LONGEST_CONDITION = 4000;

/** A condition is data, and is never run as code. */
export type Condition =
  | { readonly is: "all" | "any"; readonly parts: readonly Condition[] }
  | { readonly is: "not"; readonly part: Condition }
  /** Until it is linked, an undefined state stands for the thing's active one. */
  | { readonly is: "state"; readonly id: string; readonly state: string | undefined }
  | {
      readonly is: "comparison";
      readonly id: string;
      readonly of: "level" | "value";
      readonly comparison: (typeof COMPARISONS)[number];
      readonly amount: number;
    }
  | { readonly is: "span"; readonly span: DailySpan };

const SPAN = `(${TIME_OF_DAY_PATTERN})(?: ?[-–] ?| to )(${TIME_OF_DAY_PATTERN})(?![\\w.:])`;
const TOKEN = new RegExp(`${SPAN}|[()]|[<>=!&|]+|[^ ()<>=!&|]+`, "g");
const JOINERS = ["and", "or", "not", "(", ")"];
const SPELT_OUT: Readonly<Record<string, string>> = { "&&": "and", "||": "or", "!": "not", "==": "=" };
const anyLevel = percent();

export function parseCondition(text: string): Condition {
  if (text.length > LONGEST_CONDITION)
    throw new BadInput(`it is longer than the limit of ${LONGEST_CONDITION} characters`, "Split it.");
  const tokens = [...fold(text).replace(/\s+/g, " ").matchAll(TOKEN)];
  let position = 0;
  const peek = (): string | undefined => tokens[position]?.[0];
  const take = (word: string): boolean => peek() === word && ++position > 0;

  function unexpected(wanted: string): BadInput {
    const found = peek();
    const fix =
      found && Object.hasOwn(SPELT_OUT, found)
        ? `Write ${SPELT_OUT[found]}.`
        : "Join parts such as light.hall on with and, or and not.";
    return new BadInput(`expected ${wanted}, and found ${found === undefined ? "the end" : quote(found)}`, fix);
  }

  function word(): string | undefined {
    const found = peek();
    if (found === undefined || JOINERS.includes(found) || /^[<>=!&|]/.test(found)) return undefined;
    position++;
    return found;
  }

  function test(): Condition {
    const [, from, to] = tokens[position] ?? [];
    const id = word();
    if (id === undefined) throw unexpected("a thing or a span of time");
    if (from && to) return { is: "span", span: { from: parseValue(timeOfDay, from), to: parseValue(timeOfDay, to) } };
    if (id === "night") return { is: "span", span: NIGHT };
    if (id === "day") return { is: "not", part: { is: "span", span: NIGHT } };
    const comparison = COMPARISONS.find(take);
    if (!comparison) return { is: "state", id, state: word() };
    const amount = word();
    if (amount === undefined) throw unexpected("a number");
    const of = amount.endsWith("%") ? "level" : "value";
    return { is: "comparison", id, of, comparison, amount: parseValue(of === "level" ? anyLevel : measure, amount) };
  }

  function operand(depth: number): Condition {
    if (depth > DEEPEST_CONDITION)
      throw new BadInput(`it nests deeper than the limit of ${DEEPEST_CONDITION}`, "Simplify it.");
    if (take("not")) return { is: "not", part: operand(depth + 1) };
    if (!take("(")) return test();
    const inner = alternatives(depth + 1);
    if (!take(")")) throw unexpected("a )");
    return inner;
  }

  function joined(is: "all" | "any", joiner: string, next: () => Condition): Condition {
    const parts = [next()];
    while (take(joiner)) parts.push(next());
    return parts.length === 1 ? (parts[0] as Condition) : { is, parts };
  }

  function alternatives(depth: number): Condition {
    return joined("any", "or", () => joined("all", "and", () => operand(depth)));
  }

  const condition = alternatives(0);
  if (position < tokens.length) throw unexpected('"and" or "or"');
  return condition;
}
