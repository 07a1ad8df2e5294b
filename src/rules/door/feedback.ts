import type { Turn } from "../../engine/machine.ts";
import { nextBeat, type Pattern } from "../../outputs/pattern.ts";
import { SWITCH_OFF } from "../../outputs/power.ts";
import type { DoorOptions } from "./options.ts";

/** A pattern under way on a door's buzzer, and perhaps on its LED. */
export interface Feedback {
  readonly rest: Pattern;
  readonly blinks: boolean;
}

/** Plays the next beat. While the door is unlocked, its LED says that and nothing else. */
export function giveFeedback(
  { rest, blinks }: Feedback,
  { buzzer, led, strike }: DoorOptions,
  turn: Turn,
): Feedback | undefined {
  const beat = nextBeat(rest, turn);
  if (!beat) return undefined;
  if (buzzer) turn.command(buzzer, beat.pulse);
  if (led && blinks && turn.statusOf(strike).state === "off") turn.command(led, beat.pulse);
  return { rest: beat.rest, blinks };
}

export function endFeedback(options: DoorOptions, turn: Turn): undefined {
  giveFeedback({ rest: [], blinks: false }, options, turn);
  if (options.buzzer) turn.command(options.buzzer, SWITCH_OFF);
  return undefined;
}
