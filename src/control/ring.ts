import type { Clock, WallTime } from "../engine/clock.ts";
import { type Happening, isRoutine } from "../engine/happening.ts";
import { type House, inputsOf, type Thing } from "../engine/kind.ts";
import type { Change, Input, Status } from "../engine/machine.ts";
import type { Runner } from "../engine/runner.ts";
import type { Snapshots } from "../engine/snapshot.ts";
import { ACCESS } from "../rules/access/options.ts";
import { formatPin, type Pin } from "../values/pin.ts";
import { MILLISECOND, MINUTE, type Micros } from "../values/quantities.ts";
import { masked } from "./masking.ts";

/** About 2 MiB. A checkpoint counts as one entry for each thing. */
const MOST_ENTRIES = 12_000;
const SEGMENT_ENTRIES = 1000;
const SEGMENT_TIME = 5 * MINUTE;
const CLOCK_STEP_MS = 1000;

/** What a replay should come to. Without a status, the thing has begun to blink. */
export interface Outcome {
  readonly type: "outcome";
  readonly thing: string;
  readonly at: Micros;
  readonly status: Status | undefined;
}

export type Entry =
  | Extract<Happening, { type: "input" | "event" }>
  | Outcome
  | { readonly type: "wall"; readonly at: Micros; readonly wall: WallTime };

/** Everything that is needed to replay from `at` on. */
export interface Segment {
  readonly at: Micros;
  readonly things: Snapshots;
  readonly levels: readonly { readonly pin: Pin; readonly high: boolean }[];
  readonly wall: WallTime;
  readonly entries: Entry[];
}

export interface Recent {
  readonly segments: readonly Segment[];
  readonly end: Micros;
}

/** Keeps what has come into the house lately, in memory, with checkpoints to replay it from. */
export class Ring {
  private readonly runner: Runner;
  private readonly clock: Clock;
  private house: House | undefined;
  private segments: Segment[] = [];
  private size = 0;
  /** By input line, as the edges so far have left it. */
  private levels = new Map<string, { pin: Pin; high: boolean }>();
  private wallAtZero: WallTime = { epochMs: 0, isSynchronised: false };
  private readonly blinking = new Set<string>();
  private isCheckpointDue = false;

  constructor(runner: Runner, clock: Clock) {
    this.runner = runner;
    this.clock = clock;
  }

  begin(house: House): void {
    this.house = house;
    this.segments = [];
    this.size = 0;
    const levels = this.runner.levels().inputs;
    this.levels = new Map(levels.map(({ pin, duty }) => [formatPin(pin), { pin, high: duty === 1 }]));
    this.checkpoint();
  }

  observe(happening: Happening): void {
    const segment = this.segments.at(-1);
    const entry = segment && this.entryFor(happening);
    if (!segment || !entry) return;
    if (entry.type !== "input" || entry.input.type !== "edge") this.noteWall(segment, entry.at);
    segment.entries.push(entry);
    this.size++;
    // Checkpoints of a large house are further apart, so that an edge's share of them stays the same.
    if (
      this.isCheckpointDue ||
      (segment.entries.length < Math.max(SEGMENT_ENTRIES, 4 * segment.things.size) &&
        entry.at - segment.at < SEGMENT_TIME)
    )
      return;
    this.isCheckpointDue = true;
    // Later, when all that the present turn has to tell is in this segment.
    setImmediate(() => this.checkpoint());
  }

  /** From the latest checkpoint that is at least that old, or else the oldest. */
  recent(span: Micros): Recent {
    const end = this.clock.now();
    const first = Math.max(
      0,
      this.segments.findLastIndex(({ at }) => at <= end - span),
    );
    return {
      segments: this.segments.slice(first).map((segment) => ({ ...segment, entries: [...segment.entries] })),
      end,
    };
  }

  /** Readers are kept by their events and never by their pulses, and codes are dropped before anything is kept. */
  private entryFor(happening: Happening): Entry | undefined {
    const { type } = happening;
    if (type !== "input" && type !== "event" && type !== "change") return undefined;
    const thing = this.house?.get(happening.thing);
    if (!thing) return undefined;
    const cause = { type: "start" } as const;
    if (type === "change") return thing.kind.role === "input" ? undefined : this.outcomeOf(happening);
    if (type === "event")
      return thing.kind.carriesCodes ? { ...happening, detail: masked(happening.detail), cause } : undefined;
    const { input } = happening;
    if (input.type === "reach") return { ...happening, input: this.noteReach(thing, input) };
    if (thing.kind.carriesCodes) return undefined;
    if (input.type === "answer") return { ...happening, input: { ...input, question: masked(input.question), cause } };
    if (input.type === "message") return { ...happening, input: { ...input, content: masked(input.content) } };
    // A code from outside, as at the web panel's keypad, is replayed by the answer that it got.
    if (input.type === "command" && thing.id === ACCESS) return undefined;
    const wiring = input.type === "edge" ? inputsOf(thing)[input.line] : undefined;
    if (input.type === "edge" && wiring)
      this.levels.set(formatPin(wiring.pin), { pin: wiring.pin, high: input.active !== wiring.activeLow });
    return input.type === "edges_lost" ? undefined : happening;
  }

  private noteReach(thing: Thing, input: Extract<Input, { type: "reach" }>): Input {
    const levels = thing.kind.carriesCodes ? [] : input.levels;
    for (const [line, { pin, activeLow }] of inputsOf(thing).slice(0, levels.length).entries())
      this.levels.set(formatPin(pin), { pin, high: levels[line] !== activeLow });
    return { ...input, levels };
  }

  private outcomeOf(change: Change): Outcome | undefined {
    const { thing, at, status, was } = change;
    if (!isRoutine(change)) {
      this.blinking.delete(thing);
      return { type: "outcome", thing, at, status };
    }
    if (was === status.state || this.blinking.has(thing)) return undefined;
    this.blinking.add(thing);
    return { type: "outcome", thing, at, status: undefined };
  }

  private wallAt(at: Micros): WallTime {
    const { epochMs, isSynchronised } = this.clock.wall();
    return { epochMs: epochMs - (this.clock.now() - at) / MILLISECOND, isSynchronised };
  }

  private noteWall(segment: Segment, at: Micros): void {
    const [before, wall] = [this.wallAtZero, this.wallAt(0)];
    if (wall.isSynchronised === before.isSynchronised && Math.abs(wall.epochMs - before.epochMs) < CLOCK_STEP_MS)
      return;
    this.wallAtZero = wall;
    segment.entries.push({ type: "wall", at, wall: this.wallAt(at) });
    this.size++;
  }

  private checkpoint(): void {
    this.isCheckpointDue = false;
    const { at, things: all } = this.runner.snapshot();
    const things = new Map([...all].filter(([id]) => !this.house?.get(id)?.kind.carriesCodes));
    this.wallAtZero = this.wallAt(0);
    this.segments.push({ at, things, levels: [...this.levels.values()], wall: this.wallAt(at), entries: [] });
    this.size += things.size;
    while (this.size > MOST_ENTRIES && this.segments.length > 2) {
      const oldest = this.segments.shift();
      this.size -= (oldest?.things.size ?? 0) + (oldest?.entries.length ?? 0);
    }
  }
}
