import type { Fraction, Micros } from "../values/quantities.ts";
import type { Status } from "./machine.ts";

/** All that a running thing is between two turns, so that it can go on after a reload or in a replay. */
export interface Snapshot {
  readonly state?: unknown;
  readonly memory?: unknown;
  /** In the order in which they were set. */
  readonly timers: readonly (readonly [name: string, due: Micros])[];
  readonly lines: readonly (readonly [logical: Fraction, until: Micros])[];
  /** What other things see of it. */
  readonly outward: { readonly status: Status; readonly changedAt: Micros };
}

/** By id. */
export type Snapshots = ReadonlyMap<string, Snapshot>;
