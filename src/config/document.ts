import type { RawValue } from "../values/value-type.ts";

/** What every file format is read into: text and positions, with nothing merged or dropped. */
export type Document = readonly Section[];

export interface Section {
  /** As written: `light.hall`, or `service`. */
  readonly title: string;
  readonly line: number;
  readonly entries: readonly Entry[];
}

export interface Entry {
  readonly key: string;
  /** Undefined where it could not be read, which has been reported. */
  readonly value: RawValue | undefined;
  readonly line: number;
}
