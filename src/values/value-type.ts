import * as z from "zod/mini";
import { BadInput } from "../text/errors.ts";
import { quote } from "../text/words.ts";

/** A value as a file gives it. JSON's numbers and booleans arrive as their text. */
export type RawValue = string | readonly string[];

/** How one sort of value is written, in configs, commands and scenarios alike. */
export interface ValueType<T> {
  /** For the option reference: `duration`, or the keywords themselves. */
  readonly name: string;
  /** Completes "expected …". */
  readonly expected: string;
  /** Built at its first use: most configs use few of the types, and each takes memory. */
  readonly schema: () => z.ZodMiniType<T>;
  /** For a reference, the kinds that it may name. */
  readonly refersTo?: readonly string[] | undefined;
  /** No message repeats it. */
  readonly isSecret?: boolean;
}

interface ScalarDefinition<T> {
  readonly name: string;
  readonly expected: string;
  /** The JSON Schema of the usual spelling. */
  readonly json: z.core.JSONSchemaMeta;
  /** A JSON array is read as if its items were separated by commas. */
  readonly joinsLists?: boolean;
  /** Returns a Refusal for text that is no such value. */
  parse(text: string): T | Refusal;
}

export class Refusal {
  readonly fix: string | undefined;
  /** Replaces "expected …" where the form is right and the value is not. */
  readonly reason: string | undefined;

  constructor(fix?: string, reason?: string) {
    this.fix = fix;
    this.reason = reason;
  }
}

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => {
    made ??= make();
    return made;
  };
}

function scalarSchema<T>({ expected, json, joinsLists, parse }: ScalarDefinition<T>): z.ZodMiniType<T> {
  const read = z.transform((raw: unknown, { issues }): T => {
    const text = joinsLists && Array.isArray(raw) ? raw.join(", ") : raw;
    const result = typeof text === "string" ? parse(text.trim()) : new Refusal("Give one value, not a list.");
    if (!(result instanceof Refusal)) return result;
    issues.push({
      code: "custom",
      input: raw,
      message: result.reason ?? `expected ${expected}`,
      params: { fix: result.fix },
    });
    return z.NEVER;
  });
  return z.pipe(z.unknown().check(z.meta(json)), read);
}

export function scalar<T>(definition: ScalarDefinition<T>): ValueType<T> {
  return { name: definition.name, expected: definition.expected, schema: once(() => scalarSchema(definition)) };
}

function listSchema<T>({ schema, expected }: ValueType<T>): z.ZodMiniType<T[]> {
  const split = z.transform((raw: string | string[]): unknown[] =>
    (typeof raw === "string" ? raw.split(",") : raw).filter((text) => text.trim() !== ""),
  );
  const items = z.array(schema()).check(z.minLength(1, `expected ${expected}`));
  return z.pipe(z.pipe(z.union([z.string(), z.array(z.string())]), split), items);
}

/** Comma-separated text, or a JSON array. */
export function list<T>(item: ValueType<T>): ValueType<T[]> {
  return {
    name: `list of ${item.name}`,
    expected: item.expected,
    schema: once(() => listSchema(item)),
    refersTo: item.refersTo,
  };
}

/** For a type that is made of others, whose parse may throw BadInput. */
export function refusing<T>(parse: (text: string) => T | Refusal): (text: string) => T | Refusal {
  return (text) => {
    try {
      return parse(text);
    } catch (error) {
      if (!(error instanceof BadInput)) throw error;
      return new Refusal(error.fix, error.message);
    }
  };
}

/** Throws BadInput that opens with `subject`, by default the value itself. */
export function parseValue<T>(type: ValueType<T>, raw: RawValue, subject: string = quote(String(raw))): T {
  const result = type.schema().safeParse(raw);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const fix: unknown = issue?.code === "custom" ? issue.params?.fix : undefined;
  throw new BadInput(`${subject}: ${issue?.message}`, typeof fix === "string" ? fix : undefined);
}
