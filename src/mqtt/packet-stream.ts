import type { Socket } from "node:net";
import { Duplex } from "node:stream";

export const MOST_PACKET_BYTES = 16 * 1024;
/** After these, edges and timers get their turn. */
const PACKETS_PER_TURN = 10;
const LENGTH_BYTES = 4;
const TOPIC_BYTES_SHOWN = 300;

/** Of the packet that `bytes` begin with, or undefined while its length has yet to come. */
function measure(bytes: Buffer): { readonly header: number; readonly whole: number } | undefined {
  let length = 0;
  for (let index = 1; index < bytes.length; index++) {
    const byte = bytes[index] as number;
    length += (byte & 0x7f) * 128 ** (index - 1);
    if (byte < 0x80 || index === LENGTH_BYTES) return { header: index + 1, whole: index + 1 + length };
  }
  return undefined;
}

/**
 * Stands between the socket and the MQTT client, which would gather a packet of any size in memory, and parse a flood
 * without a pause. It hands on a few packets at a time, and skips oversized ones as they stream past.
 */
export class PacketStream extends Duplex {
  private readonly wire: Socket;
  private readonly onOversized: (topic: string, bytes: number) => void;
  private unread: Buffer = Buffer.alloc(0);
  private toSkip = 0;

  constructor(socket: Socket, onOversized: PacketStream["onOversized"]) {
    super();
    this.wire = socket;
    this.onOversized = onOversized;
    socket.on("data", (chunk: Buffer) => {
      socket.pause();
      this.unread = this.unread.length === 0 ? chunk : Buffer.concat([this.unread, chunk]);
      this.handOn();
    });
  }

  override _read(): void {}

  override _writev(chunks: { chunk: Buffer }[], done: (error?: Error | null) => void): void {
    // The socket reports its own errors.
    this.wire.write(Buffer.concat(chunks.map(({ chunk }) => chunk)), () => done());
  }

  override _final(done: () => void): void {
    this.wire.end(done);
  }

  private handOn(): void {
    let packets = 0;
    while (packets < PACKETS_PER_TURN && !this.destroyed && this.takePacket()) packets++;
    setImmediate(() => (packets < PACKETS_PER_TURN ? this.wire.resume() : this.handOn()));
  }

  /** False if more bytes are needed first. */
  private takePacket(): boolean {
    const bytes = this.unread.subarray(this.toSkip);
    this.toSkip = Math.max(0, this.toSkip - this.unread.length);
    this.unread = bytes;
    const size = measure(bytes);
    if (!size || bytes.length < Math.min(size.whole, MOST_PACKET_BYTES)) return false;
    this.toSkip = size.whole;
    if (size.whole <= MOST_PACKET_BYTES) {
      this.push(bytes.subarray(0, size.whole));
    } else {
      const [start, length] = [size.header + 2, Math.min(bytes.readUInt16BE(size.header), TOPIC_BYTES_SHOWN)];
      this.onOversized(bytes.toString("utf8", start, start + length), size.whole);
    }
    return true;
  }
}
