import type { Control } from "../control/control.ts";
import { Lane } from "../service/lane.ts";
import type { Log } from "../service/log/log.ts";
import { Announcer } from "./announcer.ts";
import type { Commands } from "./commands.ts";
import type { Ledger } from "./ledger.ts";
import { type Complain, Mirrors } from "./mirrors.ts";
import { MOST_QUEUED, Outbox } from "./outbox.ts";
import type { Permissions } from "./permissions.ts";
import type { Session } from "./session.ts";
import type { MqttSettings } from "./settings.ts";
import { erasure, HEARTBEAT_MS, type Message, matches, ONLINE, statusTopic, topicOf } from "./topics.ts";

const BIRTH_BURST = 3;
const BIRTH_INTERVAL_MS = 5000;

export interface ExchangeParts {
  readonly settings: MqttSettings;
  readonly control: Control;
  readonly ledger: Ledger;
  readonly commands: Commands;
  readonly permissions: () => Permissions;
  readonly log: Log;
  readonly complain: Complain;
}

/** All that is said over one session. Nothing of it outlives the session, so nothing is sent or obeyed late. */
export class Exchange {
  readonly outbox: Outbox;
  private readonly session: Session;
  private readonly parts: ExchangeParts;
  private readonly mirrors: Mirrors;
  private readonly announcer: Announcer;
  private readonly births = new Lane<undefined>(BIRTH_BURST, BIRTH_INTERVAL_MS, () => this.announce());
  private readonly heartbeat = setInterval(() => this.beat(), HEARTBEAT_MS).unref();
  private readonly warned = new Set<string>();
  private isOpen = true;

  constructor(session: Session, parts: ExchangeParts) {
    const { settings, control, ledger, permissions, complain } = parts;
    this.session = session;
    this.parts = parts;
    this.mirrors = new Mirrors(control, complain);
    this.announcer = new Announcer(settings, control, ledger);
    this.outbox = new Outbox(
      session,
      () => this.announcer.everything(permissions(), () => this.beat()),
      () => this.warnOnce(`is over ${MOST_QUEUED} messages behind. Events are dropped, and states will be sent afresh`),
    );
    this.subscribe([topicOf(settings.node, "+", "set")], { keepsFlag: true, skipsOwn: true });
    this.subscribe([...this.announcer.filters, ...(settings.discovery ? [this.birthTopic] : [])], { skipsOwn: true });
    this.refresh();
  }

  refresh(): void {
    const { wanted, unwanted } = this.mirrors.refresh();
    this.session.unsubscribe(unwanted);
    this.subscribe(wanted, {});
    this.announce();
  }

  take(message: Message): void {
    const { topic, payload, isRetained } = message;
    const { settings, commands, complain } = this.parts;
    this.mirrors.take(message);
    if (payload === "") return;
    if (matches(topic, topicOf(settings.node, "+", "set"))) {
      const [, , id = ""] = topic.split("/");
      // It may hold a code, and would come again at each connection.
      if (isRetained) this.outbox.send(erasure(topic));
      const reason = isRetained ? "a retained command never runs. Send it without retain" : commands.take(id, payload);
      if (reason) complain(topic, reason);
    } else if (topic === this.birthTopic) {
      if (payload === ONLINE && !isRetained) this.births.offer(undefined);
    } else if (isRetained) {
      const erasing = this.announcer.find(topic);
      if (erasing) this.outbox.send(erasing);
    }
  }

  close(): void {
    this.isOpen = false;
    clearInterval(this.heartbeat);
    this.outbox.close();
    this.mirrors.loseAll();
  }

  private get birthTopic(): string {
    return `${this.parts.settings.discovery_prefix}/status`;
  }

  private announce(): void {
    if (this.isOpen) this.outbox.sendEverything();
  }

  private beat(): void {
    const topic = statusTopic(this.parts.settings.node);
    this.session.publishSurely({ topic, payload: ONLINE, isRetained: true }, (isTaken) => {
      if (isTaken) this.announcer.confirm();
      else this.warnOnce(`refuses messages on ${topic}. Check its ACL`);
    });
  }

  private subscribe(topics: readonly string[], options: Parameters<Session["subscribe"]>[1]): void {
    this.session.subscribe(topics, options, () => this.warnOnce("refuses a subscription. Check its ACL"));
  }

  private warnOnce(trouble: string): void {
    if (!this.warned.has(trouble)) this.parts.log.warning("the broker {trouble}", { trouble });
    this.warned.add(trouble);
  }
}
