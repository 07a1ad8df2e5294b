import type { Writable } from "node:stream";
import type { StreamEvents } from "./api-types.ts";
import { HttpError } from "./http.ts";
import type { Visitor } from "./logins.ts";

export const MOST_STREAMS = 64;
/** A client that leaves more than this unread is cut off. */
export const MOST_UNREAD_BYTES = 1024 * 1024;
const WRITES_PER_TURN = 2;

export function frame<Name extends keyof StreamEvents>(name: Name, data: StreamEvents[Name]): string {
  return `event: ${name}\ndata: ${JSON.stringify(data)}\n\n`;
}

interface Pass {
  readonly access: Visitor["access"];
  readonly isAllowed: () => Promise<boolean>;
}

interface Stream extends Pass {
  readonly client: Writable;
  /** The buffers are shared by all streams. */
  readonly waiting: Buffer[];
  waitingBytes: number;
}

/** The open event streams. Only a few are written in each turn of the event loop, so that edges get in between. */
export class Streams {
  /** How many were cut off for reading too slowly. */
  dropped = 0;
  private readonly streams = new Set<Stream>();
  private readonly due = new Set<Stream>();
  private isWriting = false;

  get size(): number {
    return this.streams.size;
  }

  /** `begin` is called only if there is room, and writes what comes first. */
  add(client: Writable, pass: Pass, begin: () => void): void {
    if (this.size >= MOST_STREAMS)
      throw new HttpError(503, `${MOST_STREAMS} streams are open, which is the limit`, "Close some.", {
        "retry-after": "5",
      });
    if (client.destroyed) return;
    const stream: Stream = { ...pass, client, waiting: [], waitingBytes: 0 };
    begin();
    this.streams.add(stream);
    client.on("error", () => this.end(stream)).on("close", () => this.end(stream));
    client.on("drain", () => this.schedule(stream));
  }

  broadcast(frames: string, forReaders: string = frames): void {
    if (this.size === 0 || frames === "") return;
    const full = Buffer.from(frames);
    const bytes = { full, read: forReaders === frames ? full : Buffer.from(forReaders) };
    for (const stream of this.streams) {
      if (bytes[stream.access].length === 0) continue;
      stream.waiting.push(bytes[stream.access]);
      stream.waitingBytes += bytes[stream.access].length;
      this.schedule(stream);
    }
  }

  /** Ends those whose login or token no longer holds. */
  async recheck(): Promise<void> {
    await Promise.all([...this.streams].map(async (stream) => (await stream.isAllowed()) || this.end(stream)));
  }

  private end(stream: Stream): void {
    this.streams.delete(stream);
    this.due.delete(stream);
    stream.client.destroy();
  }

  private schedule(stream: Stream): void {
    if (stream.waitingBytes === 0) return;
    this.due.add(stream);
    if (!this.isWriting) setImmediate(() => this.writeSome());
    this.isWriting = true;
  }

  /** A backlog stays here, and not in the socket: ending that would fail thousands of writes in one turn. */
  private write(stream: Stream): void {
    const { client, waiting, waitingBytes } = stream;
    if (!client.writableNeedDrain) {
      stream.waitingBytes = 0;
      client.write(waiting.length === 1 ? waiting.pop() : Buffer.concat(waiting.splice(0)));
    } else if (waitingBytes + client.writableLength > MOST_UNREAD_BYTES) {
      this.dropped++;
      this.end(stream);
    }
  }

  private writeSome(): void {
    let writes = 0;
    for (const stream of this.due) {
      if (writes++ === WRITES_PER_TURN) break;
      this.due.delete(stream);
      this.write(stream);
    }
    this.isWriting = this.due.size > 0;
    if (this.isWriting) setImmediate(() => this.writeSome());
  }
}
