import type { Control } from "../control/control.ts";
import type { Attachment } from "../service/attachments.ts";
import { Lane } from "../service/lane.ts";
import type { Log } from "../service/log/log.ts";
import { Commands } from "./commands.ts";
import { Exchange } from "./exchange.ts";
import { Ledger } from "./ledger.ts";
import { MOST_PACKET_BYTES } from "./packet-stream.ts";
import { Permissions } from "./permissions.ts";
import { Publisher } from "./publisher.ts";
import { Session } from "./session.ts";
import type { MqttSettings } from "./settings.ts";
import { createTagger, type Tagger } from "./tags.ts";

const FIRST_RETRY_MS = 500;
const LONGEST_RETRY_MS = 8000;
/** A session that lasted this long was no part of a series of failures. */
const SOUND_SESSION_MS = 30_000;
const LOG_BURST = 10;
const LOG_INTERVAL_MS = 10_000;
const LONGEST_TOPIC_SHOWN = 200;

export interface BridgeParts {
  readonly control: Control;
  readonly log: Log;
  readonly configFolder: string;
  readonly stateFolder: string | undefined;
}

function withSkipped(text: string, skipped: number): string {
  return skipped > 0 ? `${text} [${skipped} more left out]` : text;
}

/** Keeps a session with the broker for as long as the config asks for one. */
class Bridge implements Attachment {
  private readonly settings: MqttSettings;
  private readonly parts: BridgeParts;
  private readonly ledger: Ledger;
  private readonly commands: Commands;
  private readonly stopListening: () => void;
  private readonly drops: Lane<{ readonly topic: string; readonly reason: string }>;
  private readonly news: Lane<{ readonly level: "notice" | "warning"; readonly text: string }>;
  private permissions: Permissions;
  private tagOf: Tagger | undefined;
  private session: Session | undefined;
  private exchange: Exchange | undefined;
  private retry: NodeJS.Timeout | undefined;
  private retryMs = FIRST_RETRY_MS;
  private lastProblem: string | undefined;
  private isClosed = false;

  constructor(settings: MqttSettings, parts: BridgeParts, ledger: Ledger) {
    const { control, log } = parts;
    this.settings = settings;
    this.parts = parts;
    this.ledger = ledger;
    this.permissions = new Permissions(settings, control.config.house);
    this.commands = new Commands(settings, control, () => this.permissions);
    this.drops = new Lane(LOG_BURST, LOG_INTERVAL_MS, (fields, skipped) =>
      log.warning(withSkipped("dropped a message on {topic}: {reason}", skipped), fields),
    );
    this.news = new Lane(LOG_BURST, LOG_INTERVAL_MS, ({ level, text }, skipped) =>
      log[level](withSkipped("{text}", skipped), { text }),
    );
    const publisher = new Publisher(
      settings,
      control,
      (card) => this.tagOf?.(card),
      (message) => this.exchange?.outbox.send(message),
    );
    this.stopListening = control.listen((happening) => {
      if (happening.type === "event") this.commands.observe(happening);
      publisher.observe(happening);
    });
    this.refresh();
  }

  refresh(): void {
    const { house } = this.parts.control.config;
    this.permissions = new Permissions(this.settings, house);
    if (!this.tagOf && house.things.some(({ kind }) => kind.events?.card)) {
      void createTagger(this.settings, this.ledger).then((tagOf) => {
        this.tagOf = tagOf;
      });
    }
    this.exchange?.refresh();
    // Whoever has just mended the password should hear at once whether it works.
    this.lastProblem = undefined;
    if (!this.session) this.connect();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    clearTimeout(this.retry);
    this.stopListening();
    this.endExchange();
    await Promise.all([this.session?.close(), this.ledger.flush()]);
  }

  private connect(): void {
    const { settings, ledger, commands } = this;
    const { control, log, configFolder } = this.parts;
    const { host } = new URL(settings.url);
    const began = performance.now();
    const complain = (topic: string, reason: string): void =>
      this.drops.offer({ topic: topic.slice(0, LONGEST_TOPIC_SHOWN), reason });
    clearTimeout(this.retry);
    this.session = new Session(settings, configFolder, {
      opened: (session) => {
        if (this.isClosed) return;
        this.lastProblem = undefined;
        this.news.offer({ level: "notice", text: `connected to the broker ${host} as ${settings.node}` });
        const permissions = (): Permissions => this.permissions;
        this.exchange = new Exchange(session, { settings, control, ledger, commands, permissions, log, complain });
      },
      message: (message) => this.exchange?.take(message),
      oversized: (topic, bytes) => complain(topic, `it has ${bytes} bytes, and the limit is ${MOST_PACKET_BYTES}`),
      ended: (problem) => {
        if (this.isClosed) return;
        const text = `${this.exchange ? "lost" : "cannot connect to"} the broker ${host}: ${problem}. Local rules work on`;
        if (problem !== this.lastProblem) this.news.offer({ level: "warning", text });
        this.lastProblem = problem;
        this.endExchange();
        this.session = undefined;
        if (performance.now() - began > SOUND_SESSION_MS) this.retryMs = FIRST_RETRY_MS;
        this.retry = setTimeout(() => this.connect(), this.retryMs);
        this.retryMs = Math.min(2 * this.retryMs, LONGEST_RETRY_MS);
      },
    });
  }

  private endExchange(): void {
    const { exchange } = this;
    this.exchange = undefined;
    exchange?.close();
  }
}

export async function openBridge(settings: MqttSettings, parts: BridgeParts): Promise<Attachment> {
  const ledger = new Ledger(parts.stateFolder, parts.log);
  await ledger.load();
  return new Bridge(settings, parts, ledger);
}
