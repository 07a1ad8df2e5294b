import { setImmediate as nextTurn } from "node:timers/promises";
import type { WallTime } from "../engine/clock.ts";
import { type House, inputsOf } from "../engine/kind.ts";
import { asOneWord, RECORDING_VERSION, toJson } from "../simulate/recorded-data.ts";
import { formatPin, type Pin } from "../values/pin.ts";
import { MILLISECOND, type Micros, SECOND } from "../values/quantities.ts";
import { usesKeyMasker } from "./masking.ts";
import type { Entry, Outcome, Recent } from "./ring.ts";

/** Real outputs lag their causes a little, so a state is expected this long after it began, if it lasted twice that. */
const SETTLED = 100 * MILLISECOND;
const LINES_PER_TURN = 100;

interface Line {
  readonly at: Micros;
  readonly text: string;
}

const pinLine = (pin: Pin, high: boolean): string => `pin ${formatPin(pin)} ${high ? "high" : "low"}`;

function clockLines({ epochMs, isSynchronised }: WallTime): string[] {
  return [isSynchronised ? `clock ${new Date(epochMs).toISOString()}` : "clock unsynced"];
}

function textsOf(entry: Entry, house: House, data: (value: unknown) => string): string[] {
  if (entry.type === "wall") return clockLines(entry.wall);
  if (entry.type === "outcome") return [];
  if (entry.type === "event") return [`event ${entry.thing} ${data({ name: entry.name, detail: entry.detail })}`];
  const { thing: id, input } = entry;
  if (input.type === "answer") return [`answer ${id} ${data({ question: input.question, answer: input.answer })}`];
  if (input.type === "message") return [`message ${id} ${data(input.content)}`];
  if (input.type === "command") return [`do ${id} ${input.command.words?.join(" ") ?? input.command.name}`];
  const thing = house.get(id);
  if (input.type === "reach" && thing) {
    const wirings = inputsOf(thing).slice(0, input.levels.length);
    const levels = wirings.map(({ pin, activeLow }, line) => pinLine(pin, input.levels[line] !== activeLow));
    return [...levels, `${input.problem === undefined ? "plug" : "unplug"} ${id}`];
  }
  const wiring = thing && input.type === "edge" ? inputsOf(thing)[input.line] : undefined;
  return wiring && input.type === "edge" ? [pinLine(wiring.pin, input.active !== wiring.activeLow)] : [];
}

function expectations(outcomes: readonly Outcome[], end: Micros): Line[] {
  const nextAt = new Map<string, Micros>();
  return outcomes.toReversed().flatMap(({ thing, status, at }) => {
    const lasts = (nextAt.get(thing) ?? end) - at;
    nextAt.set(thing, at);
    if (!status || lasts < 2 * SETTLED) return [];
    const level = status.state === "on" && status.level !== undefined ? ` ${Math.round(status.level * 100)}%` : "";
    return [{ at: at + SETTLED, text: `expect ${thing} ${status.state}${level}` }];
  });
}

/** As a scenario. It gives way to the rules as it goes. */
export async function writeRecording({ segments, end }: Recent, house: House): Promise<string> {
  const [first] = segments;
  if (!first) throw new Error("the service is still starting");
  const mask = usesKeyMasker();
  const data = (value: unknown): string => asOneWord(mask(toJson(value)));
  const entries = segments.flatMap((segment) => segment.entries);
  const opening = [
    `recording ${RECORDING_VERSION} ${first.at}`,
    ...clockLines(first.wall),
    ...first.levels.map(({ pin, high }) => pinLine(pin, high)),
  ];
  const lines: Line[] = [];
  let written = 0;
  for (const [id, snapshot] of first.things) {
    opening.push(`state ${id} ${data(snapshot)}`);
    if (++written % LINES_PER_TURN === 0) await nextTurn();
  }
  for (const entry of entries) {
    lines.push(...textsOf(entry, house, data).map((text) => ({ at: entry.at, text })));
    if (++written % LINES_PER_TURN === 0) await nextTurn();
  }
  lines.push(
    ...expectations(
      entries.filter((entry) => entry.type === "outcome"),
      end,
    ),
    { at: end, text: "wait" },
  );
  await nextTurn();
  const text = [
    `# Recorded by homewire. Replay it with: homewire simulate CONFIG THIS_FILE`,
    ...opening.map((line) => `before ${line}`),
  ];
  for (const { at, text: line } of lines.sort((a, b) => a.at - b.at)) {
    text.push(`${(Math.max(0, at - first.at) / SECOND).toFixed(6)}s ${line}`);
    if (++written % (10 * LINES_PER_TURN) === 0) await nextTurn();
  }
  return text.join("\n");
}
