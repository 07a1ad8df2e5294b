import { error, type Finding } from "../engine/finding.ts";
import type { InputWiring } from "../engine/kind.ts";
import { DEBOUNCE_TIMER, type Input, type Turn } from "../engine/machine.ts";
import { defaulted, type Option, required } from "../engine/options.ts";
import { choice } from "../values/keywords.ts";
import { type Pin, pin } from "../values/pin.ts";
import { duration, formatDuration, LONG_AGO, MINUTE, type Micros, NEVER, SECOND } from "../values/quantities.ts";
import type { ValueType } from "../values/value-type.ts";

/** What buttons, contacts and motion sensors share: one line, debounced and watched for chatter. */

type Pull = InputWiring["pull"];
type Active = "low" | "high";

export const activeLevel: ValueType<Active> = choice("low", "high");

interface DigitalOptions {
  readonly pin: Option<Pin>;
  readonly pull: Option<Pull>;
  readonly debounce: Option<Micros>;
}

export function digitalOptions(pull: Pull, debounce: string): DigitalOptions {
  return {
    pin: required(pin, "The input pin."),
    pull: defaulted(choice("up", "down", "none"), pull, "The internal resistor. `none` needs an external one."),
    debounce: defaulted(duration(0, MINUTE), debounce, "How long a level must be steady before it counts."),
  };
}

/** For kinds whose `active` follows from the pull. */
export function checkActiveIsKnown(options: { pull: Pull; active: Active | undefined }, meaning: string): Finding[] {
  if (options.pull !== "none" || options.active !== undefined) return [];
  return [
    error("pull", `with pull = none, nothing tells which level means ${meaning}`, "Add active = low or active = high."),
  ];
}

/** More changes than a hand or a door can make. */
const CHATTER_CHANGES = 60;
const CHATTER_WINDOW = 10 * SECOND;

export interface Signal {
  /** The level that counts. */
  readonly active: boolean;
  readonly windowStart: Micros;
  readonly changesInWindow: number;
  readonly chattering: boolean;
  /** Its chip has been away since the start, so its first level is a state and no event. */
  readonly isUnread?: true;
}

export function startSignal(active: boolean | undefined): Signal {
  const signal = { active: active === true, windowStart: LONG_AGO, changesInWindow: 0, chattering: false };
  return active === undefined ? { ...signal, isUnread: true } : signal;
}

/** Takes edges and its own timers, and ignores other input. */
export function stepSignal(signal: Signal, input: Input, debounce: Micros, turn: Turn): Signal {
  switch (input.type) {
    case "edge":
      if (debounce === 0) return accept(signal, input.active, turn);
      turn.setTimer(DEBOUNCE_TIMER, input.active === signal.active ? NEVER : turn.now + debounce);
      return signal;
    case "edges_lost":
      turn.setTimer(DEBOUNCE_TIMER, NEVER);
      turn.notice("warning", `lost ${input.edges} edges that came too fast to be read. Check the wire for noise`);
      return signal;
    case "timer":
      if (input.name === DEBOUNCE_TIMER) return accept(signal, !signal.active, turn);
      if (input.name !== "calm") return signal;
      turn.notice("info", "has stopped chattering");
      return { ...signal, chattering: false };
    case "reach": {
      const [level] = input.levels;
      turn.setTimer(DEBOUNCE_TIMER, NEVER);
      if (level === undefined) return signal;
      return signal.isUnread ? startSignal(level) : accept(signal, level, turn);
    }
    default:
      return signal;
  }
}

function accept(signal: Signal, active: boolean, turn: Turn): Signal {
  if (active === signal.active) return signal;
  const { now } = turn;
  const { windowStart, chattering } = signal;
  const inWindow = now - windowStart < CHATTER_WINDOW;
  const changesInWindow = inWindow ? signal.changesInWindow + 1 : 1;
  if (changesInWindow !== CHATTER_CHANGES)
    return { active, windowStart: inWindow ? windowStart : now, changesInWindow, chattering };
  const rate = `${CHATTER_CHANGES} changes within ${formatDuration(CHATTER_WINDOW)}`;
  if (!chattering)
    turn.notice("warning", `is chattering (${rate}). Check its wiring and pull resistor, or raise debounce`);
  turn.setTimer("calm", now + 2 * CHATTER_WINDOW);
  return { active, windowStart, changesInWindow, chattering: true };
}
