import { followsSun } from "../../calendar/daily-span.ts";
import type { Finding } from "../../engine/finding.ts";
import type { House, Linker } from "../../engine/kind.ts";
import { BadInput } from "../../text/errors.ts";
import { quote, suggest } from "../../text/words.ts";
import { refusing, scalar, type ValueType } from "../../values/value-type.ts";
import { checkPlaceIsKnown } from "../wall-timer.ts";
import { type Condition, parseCondition } from "./parse.ts";

export const condition: ValueType<Condition> = scalar({
  name: "condition",
  expected: "a condition, such as contact.front open and night",
  json: { type: "string", minLength: 1 },
  parse: refusing(parseCondition),
});

/** Finds the things that it names, and checks that they have such states and numbers. */
export function linkCondition(written: Condition, linker: Linker): Condition {
  switch (written.is) {
    case "all":
    case "any":
      return { ...written, parts: written.parts.map((part) => linkCondition(part, linker)) };
    case "not":
      return { ...written, part: linkCondition(written.part, linker) };
    case "span":
      return written;
    case "comparison": {
      const { id, kind } = linker(written.id, ({ measure }) => measure === written.of);
      if (kind.measure === written.of) return { ...written, id };
      // A sensor may well measure in percent.
      if (kind.measure === "value")
        return { ...written, id, of: "value", amount: Number((written.amount * 100).toPrecision(12)) };
      throw new BadInput(
        `${id} has no ${written.of} to compare`,
        kind.measure ? "Write its level with a %." : "Name one of its states.",
      );
    }
    case "state": {
      const { id, kind } = linker(
        written.id,
        ({ states }) => states !== undefined && (!written.state || states.includes(written.state)),
      );
      const { states = [] } = kind;
      const state = written.state ?? kind.lineStates?.active ?? "on";
      if (states.includes(state)) return { is: "state", id, state };
      if (states.length === 0) throw new BadInput(`${id} has no state`, "Use its events, with a when.");
      throw new BadInput(
        written.state ? `${id} has no state ${quote(state)}` : `${id} needs a state after it`,
        suggest(state, states),
      );
    }
  }
}

function testsIn(whole: Condition | undefined): Condition[] {
  if (!whole) return [];
  if ("parts" in whole) return whole.parts.flatMap(testsIn);
  return "part" in whole ? testsIn(whole.part) : [whole];
}

export function thingsIn(whole: Condition): string[] {
  return [...new Set(testsIn(whole).flatMap((test) => ("id" in test ? test.id : [])))];
}

export function readsClock(whole: Condition): boolean {
  return testsIn(whole).some((test) => test.is === "span");
}

export function checkCondition(key: string, whole: Condition | undefined, house: House): Finding[] {
  const needsSun = testsIn(whole).some((test) => test.is === "span" && followsSun(test.span.from, test.span.to));
  return needsSun ? checkPlaceIsKnown(key, house) : [];
}
