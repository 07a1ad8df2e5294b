import { defineKind } from "../engine/kind.ts";
import type { Turn } from "../engine/machine.ts";
import { linked, required } from "../engine/options.ts";
import { SWITCH_OFF, SWITCH_ON, switchableReference } from "../outputs/power.ts";
import { strike } from "../outputs/strike.ts";
import { list } from "../values/value-type.ts";
import { holds } from "./conditions/evaluate.ts";
import { checkCondition, condition, linkCondition, readsClock, thingsIn } from "./conditions/index.ts";
import { wakeAtWallTime } from "./wall-timer.ts";

export const follow = defineKind({
  name: "follow",
  role: "rule",
  summary:
    "Switches outputs on when a condition becomes true, and off when it no longer is. It also acts once at start.",
  options: {
    source: linked(required(condition, "What they follow."), linkCondition),
    output: required(list(switchableReference), "What it switches."),
  },
  influence: ({ source, output }) => ({
    reactsTo: thingsIn(source),
    holds: output,
    grants: output.some((id) => id.startsWith(`${strike.name}.`)) ? { unlock: thingsIn(source) } : {},
  }),
  check: ({ options }, house) => checkCondition("source", options.source, house),
  machine({ options: { source, output } }, { place }) {
    const watchesClock = readsClock(source);

    function holdsUntilBoundary(turn: Turn): boolean {
      const wall = turn.wall();
      const boundaries: number[] = [];
      const isTrue = holds(source, place, turn, (epochMs) => boundaries.push(epochMs));
      wakeAtWallTime(Math.min(...boundaries), wall, turn);
      return isTrue;
    }

    function step(wasTrue: boolean | undefined, _input: unknown, turn: Turn): boolean {
      const isTrue = watchesClock ? holdsUntilBoundary(turn) : holds(source, place, turn);
      if (isTrue === wasTrue) return isTrue;
      const command = isTrue ? SWITCH_ON : SWITCH_OFF;
      for (let index = 0; index < output.length; index++) turn.command(output[index] as string, command);
      return isTrue;
    }

    return {
      watches: thingsIn(source),
      watchesClock,
      start: (_boot, turn): boolean => step(undefined, undefined, turn),
      step,
    };
  },
});
