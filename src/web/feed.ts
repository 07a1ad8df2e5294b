import { setImmediate as nextTurn } from "node:timers/promises";
import { explainCause } from "../control/explanations.ts";
import { type Happening, isRoutine } from "../engine/happening.ts";
import { describeStatus, effectiveLevel } from "../engine/machine.ts";
import type { Loggable } from "../service/throttle.ts";
import { describeEntry, inPercent } from "../simulate/history.ts";
import { MILLISECOND } from "../values/quantities.ts";
import type { HouseState, Mark, Timeline } from "./api-types.ts";
import type { WebParts } from "./attachment.ts";
import { History, type Kept, timed } from "./history.ts";
import { frame, type Streams } from "./streams.ts";

const GATHER_MS = 20;
const HAPPENINGS_PER_TURN = 20;
const MOST_WAITING = 10_000;
/** Fades move a pin without any change of state. */
const PIN_POLL_MS = 250;
const PING_MS = 5000;

/**
 * Turns what happens in the house into the history and the streams. Within a rule's turn it only takes note: all wording
 * and writing comes later.
 */
export class Feed {
  readonly history = new History();
  private readonly parts: WebParts;
  private readonly streams: Streams;
  private readonly guard: (work: () => Promise<void>) => void;
  private readonly stopListening: () => void;
  private waiting: Loggable[] = [];
  private hasOverflowed = false;
  private isDraining = false;
  private serial = 0;
  private poll: NodeJS.Timeout | undefined;
  private polls = 0;
  private sent: { pins: string; tokens: unknown } = { pins: "", tokens: undefined };

  /** `guard` runs work whose failure must not end the service. */
  constructor(parts: WebParts, streams: Streams, guard: Feed["guard"]) {
    this.parts = parts;
    this.streams = streams;
    this.guard = guard;
    this.stopListening = parts.control.listen((happening) => this.note(happening));
    this.takeStock();
  }

  /** What to add to the monotonic clock, in milliseconds. */
  get epochOffset(): number {
    const { clock } = this.parts;
    return clock.wall().epochMs - clock.now() / MILLISECOND;
  }

  state(): HouseState {
    const { things, pins } = this.parts.control.status();
    return { version: 1, time: this.now(), things, pins };
  }

  /** As JSON text, made a lane at a time. */
  async timeline(): Promise<string> {
    const { epochOffset } = this;
    const lanes: string[] = [];
    for (const lane of this.history.marks()) {
      const marks: Timeline["marks"] = lane.map((mark) => timed(mark, epochOffset));
      lanes.push(JSON.stringify(marks).slice(1, -1));
      await nextTurn();
    }
    return `{"marks":[${lanes.join()}]}\n`;
  }

  /** After a reload. */
  takeStock(): void {
    const { control } = this.parts;
    const { things } = control.config.house;
    this.history.keepOnly(new Set(things.filter(({ kind }) => kind.states ?? kind.events).map(({ id }) => id)));
    for (const { id } of things) {
      if (this.history.has(id) || this.waiting.some(({ thing }) => thing === id)) continue;
      const { since, ...status } = control.report(id);
      if (since === undefined) continue;
      const { causes } = control.why(id);
      this.history.add({ ...status, causes, serial: ++this.serial, ms: Date.parse(since) - this.epochOffset });
    }
    if (this.streams.size > 0) this.streams.broadcast(frame("state", this.state()));
  }

  /** Call it when a stream has opened. Nothing is polled while none is. */
  wake(): void {
    if (this.poll) return;
    this.sent = { pins: JSON.stringify(this.parts.control.pins()), tokens: this.parts.tokens.list };
    this.poll = setInterval(() => this.guard(() => this.tick()), PIN_POLL_MS);
  }

  close(): void {
    this.stopListening();
    clearInterval(this.poll);
    this.waiting = [];
  }

  private now(): string {
    return new Date(this.parts.clock.wall().epochMs).toISOString();
  }

  private note(happening: Happening): void {
    const { type } = happening;
    if (type !== "change" && type !== "event" && type !== "decision" && type !== "notice") return;
    if (this.waiting.length < MOST_WAITING) this.waiting.push(happening);
    else this.hasOverflowed = true;
    if (!this.isDraining) setTimeout(() => this.guard(() => this.drain()), GATHER_MS);
    this.isDraining = true;
  }

  private async drain(): Promise<void> {
    try {
      while (this.waiting.length > 0) {
        const { epochOffset } = this;
        const batch = this.waiting.splice(0, HAPPENINGS_PER_TURN);
        const frames = batch.map((happening) => this.take(happening, epochOffset));
        // Decisions name people and cards, as the audit log does.
        const forReaders = frames.filter((_, index) => batch[index]?.type !== "decision");
        this.streams.broadcast(frames.join(""), forReaders.join(""));
        await nextTurn();
      }
      if (this.hasOverflowed) this.takeStock();
      this.hasOverflowed = false;
    } finally {
      this.isDraining = false;
    }
  }

  /** Only words are kept and sent, never an event's detail or a cause, which may hold a code. */
  private take(happening: Loggable, epochOffset: number): string {
    const { thing: id } = happening;
    const ms = happening.at / MILLISECOND;
    if (happening.type === "notice" || happening.type === "decision") {
      const remark = { id, time: new Date(ms + epochOffset).toISOString(), text: describeEntry(happening) ?? "" };
      if (happening.type === "notice") return frame("notice", remark);
      const { place, result, reason, user, reader } = happening.decision;
      return frame("decision", { ...remark, id: place, result, reason, user, reader });
    }
    const mark: Kept = {
      id,
      ms,
      serial: ++this.serial,
      ...factsOf(happening),
      isProgress: this.isProgress(happening) || undefined,
      causes: explainCause(happening.cause, id),
    };
    if (!mark.isProgress) this.history.add(mark);
    return this.streams.size === 0 ? "" : frame(happening.type, timed(mark, epochOffset));
  }

  /** A cover's hundred positions would push all else out of its lane. */
  private isProgress(happening: Loggable): boolean {
    if (happening.type !== "change" || happening.was !== happening.status.state || !isRoutine(happening)) return false;
    const kind = this.parts.control.config.house.get(happening.thing)?.kind;
    return (kind?.mirrors ?? kind)?.role === "rule";
  }

  private async tick(): Promise<void> {
    const { control, tokens } = this.parts;
    if (this.streams.size === 0) {
      clearInterval(this.poll);
      this.poll = undefined;
      return;
    }
    const pins = control.pins();
    const [before, now] = [this.sent, { pins: JSON.stringify(pins), tokens: tokens.list }];
    this.sent = now;
    if (now.pins !== before.pins) this.streams.broadcast(frame("pins", pins));
    if (now.tokens !== before.tokens) this.streams.broadcast(frame("tokens", { count: tokens.list.entries.length }));
    if (++this.polls % (PING_MS / PIN_POLL_MS) !== 0) return;
    this.streams.broadcast(frame("ping", { time: this.now() }));
    await this.streams.recheck();
  }
}

function factsOf(happening: Extract<Happening, { type: "change" | "event" }>): Partial<Omit<Mark, "time">> {
  if (happening.type === "event") return { event: happening.name };
  const { status } = happening;
  const level = status.level === undefined ? undefined : inPercent(effectiveLevel(status));
  return { state: status.state, text: describeStatus(status), level, value: status.value, unit: status.unit };
}
