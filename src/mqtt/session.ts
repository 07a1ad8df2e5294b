import { connect, isIP, type Socket } from "node:net";
import type { IClientOptions, MqttClient } from "mqtt";
import { usesTls } from "../engine/login-options.ts";
import { requireFromPackage } from "../package.ts";
import { readNamedFile, readSecrets } from "../service/login.ts";
import { explainNetworkError } from "../service/network-errors.ts";
import { codeOf } from "../text/errors.ts";
import { SECOND } from "../values/quantities.ts";
import { PacketStream } from "./packet-stream.ts";
import type { MqttSettings } from "./settings.ts";
import { type Message, OFFLINE, statusTopic } from "./topics.ts";

const CONNECT_PATIENCE_MS = 10_000;
const GOODBYE_PATIENCE_MS = 1000;
const LOGIN_REFUSED = "it refuses the login. Check username and the password";
const WRONG_VERSION = "it does not speak MQTT 5. Set protocol = v3.1.1";
/** By the reason code of either version. */
const REFUSALS: Readonly<Record<string, string>> = {
  1: WRONG_VERSION,
  132: WRONG_VERSION,
  4: LOGIN_REFUSED,
  5: LOGIN_REFUSED,
  134: LOGIN_REFUSED,
  135: LOGIN_REFUSED,
};

export interface SessionListener {
  opened(session: Session): void;
  message(message: Message): void;
  oversized(topic: string, bytes: number): void;
  /** Once, whether or not it had opened. */
  ended(problem: string): void;
}

/** One connection to the broker. It is clean, and uses QoS 0, so neither side keeps a message for the next one. */
export class Session {
  private readonly settings: MqttSettings;
  private readonly listener: SessionListener;
  private tcp: Socket | undefined;
  private stream: PacketStream | undefined;
  private client: MqttClient | undefined;
  private hasOpened = false;
  private hasEnded = false;

  constructor(settings: MqttSettings, configFolder: string, listener: SessionListener) {
    this.settings = settings;
    this.listener = listener;
    this.open(configFolder).catch((error: unknown) => this.fail(error));
  }

  /** Whether the broker has yet to take what has been sent. */
  get isBackedUp(): boolean {
    return this.stream?.writableNeedDrain ?? true;
  }

  onceDrained(listener: () => void): void {
    this.stream?.once("drain", listener);
  }

  publish({ topic, payload, isRetained }: Message): void {
    this.client?.publish(topic, payload, { retain: isRetained });
  }

  /** `onAnswer` hears whether the broker took it. Only version 5 tells of a refusal. */
  publishSurely({ topic, payload, isRetained }: Message, onAnswer: (isTaken: boolean) => void): void {
    this.client?.publish(topic, payload, { retain: isRetained, qos: 1 }, (error) => {
      if (!error || typeof (error as { code?: unknown }).code === "number") onAnswer(!error);
    });
  }

  /** With `keepsFlag`, a message that was sent retained arrives so even when it is new. */
  subscribe(topics: readonly string[], { keepsFlag = false, skipsOwn = false }, onRefusal: () => void): void {
    if (topics.length === 0) return;
    this.client?.subscribe([...topics], { qos: 0, rap: keepsFlag, nl: skipsOwn }, (error) => {
      if (error && !this.hasEnded && this.client?.connected) onRefusal();
    });
  }

  unsubscribe(topics: readonly string[]): void {
    if (topics.length > 0) this.client?.unsubscribe([...topics]);
  }

  /** A broker sends no will after a clean goodbye, so this says the same itself. */
  async close(): Promise<void> {
    const { client, tcp } = this;
    if (client?.connected && tcp && !this.hasEnded) {
      this.publish({ topic: statusTopic(this.settings.node), payload: OFFLINE, isRetained: true });
      client.end();
      await new Promise((resolve) => {
        tcp.once("close", resolve);
        setTimeout(resolve, GOODBYE_PATIENCE_MS).unref();
      });
    }
    this.end("it was closed");
  }

  private async open(folder: string): Promise<void> {
    const { settings } = this;
    const { hostname, port } = new URL(settings.url);
    const host = hostname.replace(/^\[|\]$/g, "");
    const tls = usesTls(settings.url) ? await import("node:tls") : undefined;
    const { password, ca } = await readSecrets(settings, folder);
    const cert = await readNamedFile("certificate", settings.certificate, folder);
    const key = await readNamedFile("key", settings.key, folder);
    if (this.hasEnded) return;
    const tcp = connect({ host, port: Number(port || (tls ? 8883 : 1883)), noDelay: true });
    this.tcp = tcp.on("error", (error) => this.fail(error));
    const socket = tls?.connect({ socket: tcp, host, ...(!isIP(host) && { servername: host }), ca, cert, key }) ?? tcp;
    if (socket !== tcp) socket.on("error", (error) => this.fail(error));
    // Later, so that a refusal which came just before is read first.
    socket.on("close", () => setImmediate(() => this.end(this.explainHangUp())));
    this.speak(new PacketStream(socket, (topic, bytes) => this.listener.oversized(topic, bytes)), password);
  }

  private speak(stream: PacketStream, password: string | undefined): void {
    const { node, username, protocol, keepalive } = this.settings;
    const library = requireFromPackage("./dist/parts/mqtt.cjs") as { default: typeof MqttClient };
    const options: IClientOptions = {
      clientId: `homewire-${node}`,
      protocolVersion: protocol === "v5" ? 5 : 4,
      username,
      password,
      keepalive: Math.round(keepalive / SECOND),
      will: { topic: statusTopic(node), payload: OFFLINE, qos: 1, retain: true },
      clean: true,
      reconnectPeriod: 0,
      connectTimeout: CONNECT_PATIENCE_MS,
      resubscribe: false,
      queueQoSZero: false,
      // The cache takes 10 MiB.
      writeCache: false,
    };
    const client = new library.default(() => stream, options);
    this.stream = stream;
    this.client = client;
    client.on("connect", () => {
      this.hasOpened = true;
      if (!this.hasEnded) this.listener.opened(this);
    });
    client.on("error", (error) => this.fail(error));
    // The client closes its stream first, and then says why.
    client.on("close", () => setImmediate(() => this.end(this.explainHangUp())));
    client.on("message", (topic, payload, { retain }) => {
      if (!this.hasEnded) this.listener.message({ topic, payload: payload.toString(), isRetained: retain });
    });
  }

  private explainHangUp(): string {
    return this.hasOpened
      ? "it hung up. If that keeps happening, check that no other board has this name"
      : "it hung up. Check the port, and whether that takes TLS";
  }

  private fail(error: unknown): void {
    const isSilence = error instanceof Error && /^(Keepalive|connack) timeout$/.test(error.message);
    this.end(isSilence ? "it does not answer" : (REFUSALS[codeOf(error) ?? ""] ?? explainNetworkError(error)));
  }

  private end(problem: string): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    const { tcp } = this;
    // A reset throws away what the kernel still holds, which must not arrive late.
    if (tcp && !tcp.destroyed && !tcp.connecting && !tcp.writableEnded) tcp.resetAndDestroy();
    else tcp?.destroy();
    this.client?.end(true);
    this.listener.ended(problem);
  }
}
