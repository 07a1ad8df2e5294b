import * as z from "zod/mini";
import type { Snapshot } from "../engine/snapshot.ts";
import { BadInput } from "../text/errors.ts";
import { type Micros, wholeNumber } from "../values/quantities.ts";
import { parseValue } from "../values/value-type.ts";
import { RECORDING_VERSION, readData } from "./recorded-data.ts";

/** The verbs that only `homewire record` writes. */
export const REPLAY_VERBS = ["recording", "state", "event", "answer", "message"] as const;

export type ReplayAction =
  /** `origin` is the recorded time that is the scenario's 0. */
  | { readonly verb: "recording"; readonly origin: Micros }
  | { readonly verb: "state"; readonly id: string; readonly snapshot: Snapshot }
  | { readonly verb: "event"; readonly id: string; readonly name: string; readonly detail?: unknown }
  | { readonly verb: "message"; readonly id: string; readonly content: unknown }
  | { readonly verb: "answer"; readonly id: string; readonly question: unknown; readonly answer: unknown };

function snapshotSchema(): z.ZodMiniType<Snapshot> {
  const time = z.custom<Micros>((value) => typeof value === "number");
  return z.object({
    state: z.optional(z.unknown()),
    memory: z.optional(z.unknown()),
    timers: z.array(z.tuple([z.string(), z.number().check(z.gte(0))])),
    lines: z.array(z.tuple([z.number().check(z.gte(0), z.lte(1)), time])),
    outward: z.object({ status: z.looseObject({ state: z.string() }), changedAt: time }),
  });
}

export function readReplayAction(
  verb: (typeof REPLAY_VERBS)[number],
  [first = "", second = ""]: readonly string[],
  findId: (written: string) => string,
): ReplayAction {
  if (verb === "recording") {
    if (first === String(RECORDING_VERSION)) return { verb, origin: parseValue(wholeNumber(0, 2 ** 52), second) };
    throw new BadInput(`this release replays recordings of format ${RECORDING_VERSION}`, "Update homewire.");
  }
  const id = findId(first);
  if (verb === "state") return { verb, id, snapshot: readData(second, snapshotSchema()) };
  if (verb === "message") return { verb, id, content: readData(second, z.looseObject({})) };
  if (verb === "event")
    return { verb, id, ...readData(second, z.object({ name: z.string(), detail: z.optional(z.unknown()) })) };
  return { verb, id, ...readData(second, z.object({ question: z.unknown(), answer: z.unknown() })) };
}
