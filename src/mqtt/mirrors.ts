import type { Control } from "../control/control.ts";
import { remoteOptions } from "../inputs/remote/options.ts";
import { Lane } from "../service/lane.ts";
import { BadInput } from "../text/errors.ts";
import { Mirror } from "./mirror.ts";
import type { Message } from "./topics.ts";

/** For each topic. Above what a board sends, so only something else can reach it. */
const BURST = 200;
const PER_SECOND = 50;

export type Complain = (topic: string, reason: string) => void;

/** The mirrors of all remotes, for as long as one session lasts. */
export class Mirrors {
  private readonly control: Control;
  private readonly complain: Complain;
  private byId = new Map<string, Mirror>();
  private byTopic = new Map<string, { readonly mirrors: Mirror[]; readonly lane: Lane<Message> }>();

  constructor(control: Control, complain: Complain) {
    this.control = control;
    this.complain = complain;
  }

  /** Takes up the house in force. Returns the topics to subscribe to, anew if need be, and those that are done with. */
  refresh(): { readonly wanted: string[]; readonly unwanted: string[] } {
    const [before, oldTopics, wanted] = [this.byId, [...this.byTopic.keys()], new Set<string>()];
    this.byId = new Map();
    this.byTopic = new Map();
    for (const thing of this.control.config.house.allOf(remoteOptions)) {
      const old = before.get(thing.id);
      const isKept = old !== undefined && JSON.stringify(old.thing.options) === JSON.stringify(thing.options);
      const mirror = isKept ? old : new Mirror(thing, (tidings) => this.deliver(thing.id, tidings));
      this.byId.set(thing.id, mirror);
      for (const topic of mirror.topics) {
        if (!isKept) wanted.add(topic);
        this.route(topic, mirror);
      }
    }
    for (const [id, old] of before) if (this.byId.get(id) !== old) old.retire();
    return { wanted: [...wanted], unwanted: oldTopics.filter((topic) => !this.byTopic.has(topic)) };
  }

  take(message: Message): void {
    this.byTopic.get(message.topic)?.lane.offer(message);
  }

  loseAll(): void {
    this.byTopic.clear();
    for (const mirror of this.byId.values()) mirror.lose();
  }

  private route(topic: string, mirror: Mirror): void {
    const entry = this.byTopic.get(topic) ?? {
      mirrors: [],
      lane: new Lane<Message>(BURST, 1000 / PER_SECOND, (message, skipped) => this.hand(message, skipped)),
    };
    entry.mirrors.push(mirror);
    this.byTopic.set(topic, entry);
  }

  private hand(message: Message, skipped: number): void {
    if (skipped > 0) this.complain(message.topic, `there are more than ${PER_SECOND} a second. The latest counts`);
    for (const mirror of this.byTopic.get(message.topic)?.mirrors ?? []) {
      try {
        mirror.take(message);
      } catch (error) {
        if (!(error instanceof BadInput)) throw error;
        this.complain(message.topic, `for ${mirror.thing.id}, ${error.message}. ${error.fix?.replace(/\.$/, "")}`);
      }
    }
  }

  /** A reload may just have removed it. */
  private deliver(id: string, tidings: unknown): void {
    if (this.control.config.house.get(id)) this.control.deliver(id, tidings);
  }
}
