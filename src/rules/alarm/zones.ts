import type { House } from "../../engine/kind.ts";
import { type Turn, UNAVAILABLE } from "../../engine/machine.ts";
import type { AlarmOptions } from "./options.ts";

export type Mode = "away" | "home";

export interface Zone {
  readonly id: string;
  readonly type: "delayed" | "instant" | "always";
  /** The state in which it is open. */
  readonly openState: string;
  readonly isBypassedAtHome: boolean;
  readonly needsConfirming: boolean;
  /** A motion sensor on the way out sees whoever arms the alarm, which is no reason to refuse. */
  readonly blocksArming: boolean;
}

export function openStateOf(id: string, house: House): string {
  return house.get(id)?.kind.lineStates?.active ?? "open";
}

export function zonesOf(options: AlarmOptions, house: House): Zone[] {
  const { delayed = [], instant = [], always = [], home_bypass = [], confirm = [] } = options;
  return [...new Set([...delayed, ...instant, ...always, ...home_bypass, ...confirm])].map((id) => {
    const type = always.includes(id) ? "always" : delayed.includes(id) ? "delayed" : "instant";
    const openState = openStateOf(id, house);
    return {
      id,
      type,
      openState,
      isBypassedAtHome: type !== "always" && home_bypass.includes(id),
      needsConfirming: confirm.includes(id),
      blocksArming: !(type === "delayed" && openState === "detected"),
    };
  });
}

export function isOpen({ id, openState }: Zone, turn: Turn): boolean {
  return turn.statusOf(id).state === openState;
}

export function isAway(id: string, turn: Turn): boolean {
  return turn.statusOf(id).state === UNAVAILABLE;
}

/** `mode` is undefined while the alarm is disarmed. */
export function counts({ type, isBypassedAtHome }: Zone, mode: Mode | undefined): boolean {
  return type === "always" || mode === "away" || (mode === "home" && !isBypassedAtHome);
}
