import { defineKind, type Influence, type Place } from "../../engine/kind.ts";
import { type Input, type Machine, NOT_STARTED, type Turn } from "../../engine/machine.ts";
import { defaulted, linked, optional, required, type ValuesOf } from "../../engine/options.ts";
import { choice } from "../../values/keywords.ts";
import { NEVER } from "../../values/quantities.ts";
import { list } from "../../values/value-type.ts";
import { holds, permits } from "../conditions/evaluate.ts";
import { checkCondition, condition, linkCondition } from "../conditions/index.ts";
import { action, linkActions, linkTriggers, trigger } from "./values.ts";

const options = {
  event: linked(
    required(list(trigger), "What sets it off: any of these events, or a thing coming into that state."),
    linkTriggers,
  ),
  if: linked(optional(condition, "Tested at that moment."), linkCondition),
  do: linked(required(list(action), "What it does, in order. A restart forgets what is still waiting."), linkActions),
  retrigger: defaulted(choice("restart", "ignore"), "restart", "What another event does while it waits."),
};
type Options = ValuesOf<typeof options>;

/** Its state is the index of the action that it waits to do, or undefined. */
function whenMachine(
  { event: triggers, if: proviso, do: actions, retrigger }: Options,
  place: Place,
): Machine<number | undefined, never> {
  const stateTriggers = triggers.filter(({ isEvent }) => !isEvent);

  function isSetOffBy(input: Input): boolean {
    if (input.type !== "change") return input.type === "event";
    // The first status of a thing is what was found at start, and no event.
    const isNew = input.was !== input.status.state && input.was !== NOT_STARTED;
    return isNew && stateTriggers.some(({ id, word }) => id === input.thing && word === input.status.state);
  }

  function perform(first: number, turn: Turn): number | undefined {
    for (const [offset, step] of actions.slice(first).entries()) {
      if ("wait" in step) {
        turn.setTimer("wait", turn.now + step.wait);
        return first + offset + 1;
      }
      if (step.command) turn.command(step.id, step.command);
    }
    turn.setTimer("wait", NEVER);
    return undefined;
  }

  return {
    listens: triggers.filter(({ isEvent }) => isEvent).map(({ id, word }) => ({ thing: id, event: word })),
    watches: [...new Set(stateTriggers.map(({ id }) => id))],
    start(_boot, turn) {
      // Loads the zone tables now, and not at the first press.
      holds(proviso, place, turn);
      return undefined;
    },
    step(next, input, turn) {
      if (input.type === "timer") return perform(next ?? actions.length, turn);
      const isIgnored = next !== undefined && retrigger === "ignore";
      return !isIgnored && isSetOffBy(input) && permits(proviso, place, turn) ? perform(0, turn) : next;
    },
  };
}

function influence({ event, do: actions }: Options): Influence {
  const firstWait = actions.findIndex((step) => "wait" in step);
  const targets = (steps: typeof actions): string[] => steps.flatMap((step) => ("id" in step ? step.id : []));
  const reactsTo = event.map(({ id }) => id);
  return {
    reactsTo,
    grants: Object.fromEntries(actions.flatMap((step) => ("id" in step && step.needs ? [[step.needs, reactsTo]] : []))),
    switches: targets(firstWait < 0 ? actions : actions.slice(0, firstWait)),
    switchesLater: firstWait < 0 ? [] : targets(actions.slice(firstWait)),
  };
}

export const when = defineKind({
  name: "when",
  role: "rule",
  summary: "Gives commands when something happens.",
  options,
  influence,
  check: (thing, house) => checkCondition("if", thing.options.if, house),
  machine: (thing, { place }) => whenMachine(thing.options, place),
});
