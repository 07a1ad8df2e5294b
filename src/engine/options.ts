import type { ValueType } from "../values/value-type.ts";
import type { Linker } from "./kind.ts";

/** One config key. `T` includes undefined where the key may be left out and has no default. */
export interface Option<T> {
  readonly type: ValueType<T>;
  readonly description: string;
  readonly required: boolean;
  /** As a user would write it. */
  readonly default?: string;
  /** For a value that names things among other words: checks them, and puts their full ids in. */
  link?(value: NonNullable<T>, linker: Linker): T;
}

export type OptionSet = Readonly<Record<string, Option<unknown>>>;

export type ValuesOf<Set extends OptionSet> = {
  readonly [Key in keyof Set]: Set[Key] extends Option<infer T> ? T : never;
};

export function required<T>(type: ValueType<T>, description: string): Option<T> {
  return { type, description, required: true };
}

export function optional<T>(type: ValueType<T>, description: string): Option<T | undefined> {
  return { type, description, required: false };
}

export function linked<T>(option: Option<T>, link: (value: NonNullable<T>, linker: Linker) => NoInfer<T>): Option<T> {
  return { ...option, link };
}

export function defaulted<T>(type: ValueType<T>, fallback: string, description: string): Option<T> {
  return { type, description, required: false, default: fallback };
}
