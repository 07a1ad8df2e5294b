import type { Thing } from "../engine/kind.ts";
import { type Status, UNAVAILABLE } from "../engine/machine.ts";
import type { remoteOptions } from "../inputs/remote/options.ts";
import { isStatus, passedEvents, type Tidings } from "../inputs/remote/tidings.ts";
import { BadInput } from "../text/errors.ts";
import { fold } from "../text/words.ts";
import { readPlain } from "./plain-payload.ts";
import { objectIn, readState } from "./state-payload.ts";
import { HEARTBEAT_MS, type Message, ONLINE, statusTopic, topicOf } from "./topics.ts";

/** Three heartbeats may be missed, less a little. */
export const SILENCE_MS = 3.5 * HEARTBEAT_MS;
const AWAY: Status = { state: UNAVAILABLE };

/** Turns the messages for one remote into what its machine takes, for as long as one session lasts. */
export class Mirror {
  readonly thing: Thing<typeof remoteOptions>;
  private readonly deliver: (tidings: Tidings) => void;
  private readonly statusTopic: string | undefined;
  private readonly stateTopic: string | undefined;
  private readonly eventTopic: string | undefined;
  private isOnline: boolean;
  private status: Status | undefined;
  private isShown = false;
  private silence: NodeJS.Timeout | undefined;

  constructor(thing: Mirror["thing"], deliver: Mirror["deliver"]) {
    const { node, id, topic, availability, as } = thing.options;
    this.thing = thing;
    this.deliver = deliver;
    this.statusTopic = node ? statusTopic(node) : availability;
    this.stateTopic = node && id && thing.kind.mirrors?.states ? topicOf(node, id, "state") : topic;
    this.eventTopic = node && id && passedEvents(thing.kind).length > 0 ? topicOf(node, id, "event") : undefined;
    this.isOnline = this.statusTopic === undefined;
    if (as === "button") this.status = { state: "released" };
    else if (!this.stateTopic) this.status = { state: ONLINE };
    this.show();
  }

  get topics(): string[] {
    return [this.stateTopic, this.eventTopic, this.statusTopic].filter((topic) => topic !== undefined);
  }

  /** Throws BadInput. */
  take({ topic, payload, isRetained }: Message): void {
    if (topic === this.statusTopic) {
      const state = objectIn(payload)?.state;
      this.hearOfSender(fold((typeof state === "string" ? state : payload).trim()));
      return;
    }
    const tidings = topic === this.eventTopic ? this.readEvent(payload) : this.readState(payload);
    if (isStatus(tidings)) {
      this.status = tidings;
      this.show();
    } else if (tidings && !isRetained && this.isOnline) {
      this.deliver(tidings);
    }
  }

  /** Without a word to the machine. */
  retire(): void {
    clearTimeout(this.silence);
  }

  lose(): void {
    this.retire();
    this.isOnline = false;
    this.show();
  }

  private hearOfSender(word: string): void {
    const wasOnline = this.isOnline;
    this.retire();
    this.isOnline = word === ONLINE || word === "true";
    if (this.isOnline && this.thing.options.node) this.silence = setTimeout(() => this.lose(), SILENCE_MS).unref();
    if (this.isOnline !== wasOnline) this.show();
  }

  private readEvent(payload: string): Tidings | undefined {
    const event = objectIn(payload)?.event_type;
    if (typeof event !== "string") throw new BadInput("it has no event_type", "Leave that topic to its board.");
    return passedEvents(this.thing.kind).includes(event) ? { event } : undefined;
  }

  private readState(payload: string): Tidings | undefined {
    const { kind, options } = this.thing;
    if (options.topic) return payload === "" ? undefined : readPlain(payload, this.thing);
    const status = payload === "" ? AWAY : readState(kind, payload);
    if (!status) throw new BadInput(`it is no state of ${options.id}`, "Leave that topic to its board.");
    return status;
  }

  /** A remote starts out unknown, so it is told of a loss only once it has been told something else. */
  private show(): void {
    const status = this.isOnline ? this.status : undefined;
    if (status || this.isShown) this.deliver(status ?? AWAY);
    this.isShown = status !== undefined;
  }
}
