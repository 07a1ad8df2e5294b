import type { Control } from "../control/control.ts";
import { NOT_STARTED } from "../engine/machine.ts";
import { packageVersion } from "../package.ts";
import { discoveryMessages, discoveryTopic } from "./discovery.ts";
import type { Ledger } from "./ledger.ts";
import type { Permissions } from "./permissions.ts";
import { stateMessage } from "./publisher.ts";
import type { MqttSettings } from "./settings.ts";
import { erasure, type Message, matches, ONLINE, statusTopic, topicOf } from "./topics.ts";

const MOST_LEFTOVERS = 20_000;

/**
 * Makes all that the broker should keep for this board, and erases what it should keep no longer. That is found both in
 * the ledger and on the broker, since either may have been lost.
 */
export class Announcer {
  private readonly settings: MqttSettings;
  private readonly control: Control;
  private readonly ledger: Ledger;
  private readonly version = packageVersion();
  private readonly found: Set<string>;
  /** Undefined while an announcement is under way. */
  private wanted: ReadonlySet<string> | undefined;

  constructor(settings: MqttSettings, control: Control, ledger: Ledger) {
    this.settings = settings;
    this.control = control;
    this.ledger = ledger;
    this.found = new Set(ledger.contents.retained);
  }

  /** The filters under which the broker has this board's retained messages. */
  get filters(): string[] {
    return [topicOf(this.settings.node, "+", "state"), discoveryTopic(this.settings, "+", "+")];
  }

  /** States come before `online`, so that no other board acts on an old one. */
  *everything(permissions: Permissions, onDone: () => void): Generator<Message> {
    const { settings, control } = this;
    const { node, hide = [], discovery } = settings;
    const things = control.config.house.things.filter(({ id }) => !hide.includes(id));
    const wanted = new Set<string>();
    const noted = (message: Message): Message => {
      wanted.add(message.topic);
      this.found.add(message.topic);
      return message;
    };
    this.wanted = undefined;
    for (const thing of things) {
      const status = control.statusOf(thing.id);
      if (status.state !== NOT_STARTED) yield noted(stateMessage(node, thing, status));
    }
    yield noted({ topic: statusTopic(node), payload: ONLINE, isRetained: true });
    for (const thing of discovery ? things : []) {
      for (const message of discoveryMessages(thing, settings, permissions, this.version)) yield noted(message);
    }
    for (const topic of this.found) {
      if (wanted.has(topic)) continue;
      yield erasure(topic);
      this.found.delete(topic);
    }
    this.wanted = wanted;
    onDone();
  }

  /** For any retained message. Returns what erases it, if it is this board's and that is known to be due. */
  find(topic: string): Message | undefined {
    if (!this.filters.some((filter) => matches(topic, filter))) return undefined;
    if (this.wanted) return this.wanted.has(topic) ? undefined : erasure(topic);
    if (this.found.size < MOST_LEFTOVERS) this.found.add(topic);
    return undefined;
  }

  /** Once the broker has taken it all. */
  confirm(): void {
    if (this.wanted) this.ledger.update({ retained: [...this.wanted] });
  }
}
