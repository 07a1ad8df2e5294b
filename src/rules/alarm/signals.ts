import type { Turn } from "../../engine/machine.ts";
import { nextBeat, type Pattern } from "../../outputs/pattern.ts";
import { SWITCH_OFF } from "../../outputs/power.ts";
import { MILLISECOND, type Micros, NEVER } from "../../values/quantities.ts";
import type { AlarmOptions } from "./options.ts";
import type { AlarmMemory, AlarmState } from "./state.ts";

/** What the alarm shows and sounds. */

export const BLINK_TIMER = "blink";
const FLASH = 100 * MILLISECOND;
const BLINK_PERIODS: Readonly<Partial<Record<AlarmMemory["phase"], Micros>>> = {
  arming: 1000 * MILLISECOND,
  pending: 500 * MILLISECOND,
  triggered: 250 * MILLISECOND,
};

/** An LED or buzzer that is also the siren is the siren's alone while that sounds. */
function signallers(
  { phase }: AlarmMemory,
  { led, buzzer, siren }: AlarmOptions,
): Pick<AlarmOptions, "led" | "buzzer"> {
  const ifFree = (id: string | undefined): string | undefined =>
    id && phase === "triggered" && siren?.includes(id) ? undefined : id;
  return { led: ifFree(led), buzzer: ifFree(buzzer) };
}

function setRoutinely(id: string | undefined, isOn: boolean, turn: Turn): void {
  if (id) turn.command(id, { name: isOn ? "on" : "off", isRoutine: true });
}

/** Sets the LED and the buzzer for this moment of the phase, and BLINK_TIMER for the next. */
export function blink(state: AlarmMemory, options: AlarmOptions, turn: Turn): void {
  const { phase, endsAt = 0 } = state;
  const { led, buzzer } = signallers(state, options);
  const period = BLINK_PERIODS[phase];
  if (period === undefined || (!led && !buzzer)) {
    turn.setTimer(BLINK_TIMER, NEVER);
    setRoutinely(led, phase === "armed", turn);
    setRoutinely(buzzer, false, turn);
    return;
  }
  const intoPeriod = (((turn.now - endsAt) % period) + period) % period;
  const isOn = intoPeriod < FLASH;
  turn.setTimer(BLINK_TIMER, turn.now - intoPeriod + (isOn ? FLASH : period));
  setRoutinely(led, isOn, turn);
  // As a pulse, so that neither a hang nor a reload can leave it sounding.
  if (buzzer && isOn && phase !== "triggered")
    turn.command(buzzer, { name: "pulse", duration: 2 * FLASH, isRoutine: true });
  else setRoutinely(buzzer, false, turn);
}

/** The siren gets one pulse, which ends on time even if the service hangs. */
export function soundSiren({ phase, endsAt = 0 }: AlarmMemory, { siren = [] }: AlarmOptions, turn: Turn): void {
  const sounds = phase === "triggered" && endsAt > turn.now;
  for (const id of siren) turn.command(id, sounds ? { name: "pulse", duration: endsAt - turn.now } : SWITCH_OFF);
}

/** Plays the next beat on the buzzer, and keeps the rest. */
export function play(state: AlarmState, beats: Pattern, options: AlarmOptions, turn: Turn): AlarmState {
  const { buzzer } = signallers(state, options);
  const beat = buzzer && nextBeat(beats, turn);
  if (!beat) return { ...state, sound: [] };
  turn.command(buzzer, beat.pulse);
  return { ...state, sound: beat.rest };
}
