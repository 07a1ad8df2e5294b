import type { Config } from "../config/config.ts";
import { linkerFor } from "../config/references.ts";
import type { Clock } from "../engine/clock.ts";
import { type Command, parseCommand } from "../engine/command.ts";
import type { Card } from "../engine/decision.ts";
import type { Happening, Observer } from "../engine/happening.ts";
import type { Kind } from "../engine/kind.ts";
import { describeStatus, effectiveLevel, type Input, NOT_STARTED, type Status } from "../engine/machine.ts";
import { type Runner, userCommand } from "../engine/runner.ts";
import { presentedIn } from "../inputs/reader.ts";
import { describeEntry, entryFields, inPercent } from "../simulate/history.ts";
import { fold } from "../text/words.ts";
import { formatPin } from "../values/pin.ts";
import { MILLISECOND, type Micros } from "../values/quantities.ts";
import { Explanations, refusalIn } from "./explanations.ts";
import { Ring } from "./ring.ts";
import { writeRecording } from "./write-recording.ts";

/** Times are ISO, and levels and duties percent. */
export interface ThingReport {
  readonly id: string;
  /** These are absent for a thing that has no state. */
  readonly state?: string | undefined;
  readonly text?: string | undefined;
  readonly since?: string | undefined;
  readonly level?: number | undefined;
  readonly value?: number | undefined;
  readonly unit?: string | undefined;
}

export interface StatusReport {
  readonly config: string;
  readonly things: readonly ThingReport[];
  readonly pins: Readonly<Record<string, number>>;
}

export interface WhyReport extends ThingReport {
  readonly causes: readonly string[];
  readonly refusals: readonly { readonly time: string; readonly reason: string }[];
}

export interface WatchReport {
  readonly time: string;
  readonly type: string;
  readonly text: string;
}

export interface ReloadReport {
  readonly summary: string;
  readonly warnings: readonly string[];
}

export interface ControlParts {
  readonly runner: Runner;
  readonly clock: Clock;
  readonly configPath: string;
  readonly config: () => Config;
  /** Throws, with everything left as it was, if the config is refused. */
  readonly reload: () => Promise<ReloadReport>;
  /** Resolves with whether that is the file in use, and has been taken up. */
  readonly reloadTokens: (path: string) => Promise<boolean>;
  readonly stored: () => Promise<unknown>;
  /** For an exception that has escaped the runner. */
  readonly fail: (fault: unknown) => void;
}

/** A sound command that its thing would not obey. */
export class Declined extends Error {}

/** All that can be asked of a running house, by the socket or from inside the process. It throws BadInput at users. */
export class Control {
  private readonly parts: ControlParts;
  private readonly explanations = new Explanations();
  private readonly ring: Ring;
  private readonly observers = new Set<Observer>();

  constructor(parts: ControlParts) {
    this.parts = parts;
    this.ring = new Ring(parts.runner, parts.clock);
  }

  /** The one in force. */
  get config(): Config {
    return this.parts.config();
  }

  observe(happening: Happening): void {
    this.explanations.observe(happening);
    this.ring.observe(happening);
    for (const observer of this.observers) observer(happening);
  }

  /** At the start, and after a reload that changed something: what came before would not replay on this config. */
  beginRecording(): void {
    this.ring.begin(this.parts.config().house);
  }

  status(): StatusReport {
    return {
      config: this.parts.configPath,
      things: this.parts.config().house.things.map(({ id }) => this.report(id)),
      pins: this.pins(),
    };
  }

  pins(): StatusReport["pins"] {
    const { inputs, outputs } = this.parts.runner.levels();
    return Object.fromEntries([...inputs, ...outputs].map(({ pin, duty }) => [formatPin(pin), inPercent(duty)]));
  }

  /** Throws if the thing refuses. */
  do(written: string, words: readonly string[], sender?: string): ThingReport {
    const { id, kind } = this.find(written, ({ commands = {} }) => Object.hasOwn(commands, fold(words[0] ?? "")));
    const refusals = this.give(id, userCommand(parseCommand(id, kind.commands ?? {}, words), sender));
    if (refusals.length > 0) throw new Declined(refusals.join("\n"));
    return this.report(id);
  }

  /** Resolves once alarms, lockouts and decisions so far are on the disk, or it has had its time. Wait before acknowledging. */
  stored(): Promise<unknown> {
    return this.parts.stored();
  }

  /** Hands a thing what came for it over the network. Returns what it has refused at once. */
  deliver(id: string, content: unknown): readonly string[] {
    return this.give(id, { type: "message", content });
  }

  statusOf(id: string): Status {
    return this.parts.runner.statusOf(id);
  }

  why(written: string): WhyReport {
    const { id } = this.find(written, ({ states }) => states !== undefined);
    const refusals = this.explanations.refusalsAbout(id, this.parts.config().house);
    return {
      ...this.report(id),
      causes: this.explanations.causesOf(id),
      refusals: refusals.map(({ at, reason }) => ({ time: this.timeOf(at), reason })),
    };
  }

  /** Returns what ends it. */
  watch(listener: (report: WatchReport) => void): () => void {
    return this.listen((happening) => {
      const { type } = happening;
      if (type !== "change" && type !== "event" && type !== "notice" && type !== "decision") return;
      listener({
        time: this.timeOf(happening.at),
        type,
        ...entryFields(happening),
        text: describeEntry(happening) ?? "",
      });
    });
  }

  watchCards(listener: (card: Card) => void): () => void {
    return this.listen((happening) => {
      const presented = happening.type === "event" && happening.name === "card" ? presentedIn(happening) : undefined;
      if (presented?.type === "card") listener(presented.card);
    });
  }

  record(last: Micros): Promise<string> {
    return writeRecording(this.ring.recent(last), this.parts.config().house);
  }

  reload(): Promise<ReloadReport> {
    return this.parts.reload();
  }

  reloadTokens(path: string): Promise<boolean> {
    return this.parts.reloadTokens(path);
  }

  /** Returns what ends it. An event's `detail` and a cause may hold a code, which the observer must not show. */
  listen(observer: Observer): () => void {
    this.observers.add(observer);
    return () => this.observers.delete(observer);
  }

  /** For an input that no words stand for, to a thing that exists. Returns what it has refused at once. */
  give(id: string, input: Input<Command>): string[] {
    const refusals: string[] = [];
    const stopListening = this.listen((happening) => {
      const refusal = refusalIn(happening);
      if (refusal?.thing === id) refusals.push(refusal.reason);
    });
    try {
      this.parts.runner.give(id, input);
    } catch (fault) {
      this.parts.fail(fault);
      throw fault;
    } finally {
      stopListening();
    }
    return refusals;
  }

  private find(written: string, fits: (kind: Kind) => boolean): { readonly id: string; readonly kind: Kind } {
    return linkerFor(this.config.house)(written, fits);
  }

  /** By the wall clock as it is now, so that a time before a step of it comes out right. */
  timeOf(at: Micros): string {
    const { clock } = this.parts;
    return new Date(clock.wall().epochMs - (clock.now() - at) / MILLISECOND).toISOString();
  }

  /** Of a thing that exists, by its full id. */
  report(id: string): ThingReport {
    const [status, at] = [this.parts.runner.statusOf(id), this.explanations.since(id)];
    if (status.state === NOT_STARTED || at === undefined) return { id };
    const { state, value, unit } = status;
    const level = status.level === undefined ? undefined : inPercent(effectiveLevel(status));
    return { id, state, text: describeStatus(status), since: this.timeOf(at), level, value, unit };
  }
}
