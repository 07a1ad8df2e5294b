import * as z from "zod/mini";
import type { Status } from "../../engine/machine.ts";
import type { Pattern } from "../../outputs/pattern.ts";
import type { Micros } from "../../values/quantities.ts";
import { shareTrips, tripsSchema } from "./trips.ts";

/** All that outlives a restart. */
export const alarmMemory = z.object({
  phase: z.enum(["disarmed", "arming", "armed", "pending", "triggered"]),
  /** Absent while disarmed, and when an always-on zone has tripped it from there. */
  mode: z.optional(z.enum(["away", "home"])),
  /** When a delay or the siren ends. */
  endsAt: z.optional(z.number()),
  /** Open zones that trip nothing until they have shut. */
  bypassed: z.array(z.string()),
  /** Kept until it is armed again. */
  trippedBy: z.array(z.string()),
  /** Moves on during the entry delay, so that it is saved and cutting the power does not start the delay afresh. */
  checkpoint: z.optional(z.number()),
  /** Absent until it has first sounded, or heard of another that has. */
  trips: z.optional(tripsSchema),
});
export type AlarmMemory = z.infer<typeof alarmMemory>;

export interface AlarmState extends AlarmMemory {
  /** The latest zone that waits for a second one to agree. */
  readonly unconfirmed: { readonly id: string; readonly at: Micros } | undefined;
  /** What is left of a pattern on the buzzer. */
  readonly sound: Pattern;
}

export const STATES = ["disarmed", "arming", "armed_away", "armed_home", "pending", "triggered"];

export function statusOfAlarm({ phase, mode, trippedBy, trips }: AlarmMemory): Status {
  const detail = trippedBy.length > 0 ? `tripped by ${trippedBy.join(", ")}` : undefined;
  return { state: phase === "armed" ? `armed_${mode}` : phase, detail, shared: trips && shareTrips(trips) };
}
