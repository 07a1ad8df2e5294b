import { PassThrough } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import fc from "fast-check";
import { expect, it } from "vitest";
import { MOST_QUEUED, Outbox } from "../../src/mqtt/outbox.ts";
import { MOST_PACKET_BYTES, PacketStream } from "../../src/mqtt/packet-stream.ts";
import { SEEDED } from "../support/house.ts";

function publishPacket(size) {
  const body = Buffer.concat([Buffer.from([0, 3]), Buffer.from("a/b"), Buffer.alloc(size, size)]);
  const length = [];
  for (let rest = body.length; rest > 0; rest >>= 7) length.push((rest & 0x7f) | (rest > 0x7f ? 0x80 : 0));
  return Buffer.concat([Buffer.from([0x30, ...length]), body]);
}

it("hands on whole packets and skips oversized ones, however the bytes are cut up", async () => {
  const sizes = fc.array(fc.constantFrom(0, 122, 123, 5000, 16_376, 16_377, 100_000), {
    minLength: 1,
    maxLength: 30,
    size: "max",
  });
  const property = fc.asyncProperty(
    sizes,
    fc.array(fc.constantFrom(1, 2, 7, 1500, 65_536), { minLength: 1 }),
    async (lengths, cuts) => {
      const packets = [...lengths, 1].map(publishPacket);
      const [wire, seen] = [new PassThrough(), []];
      new PacketStream(wire, (topic, bytes) => seen.push(`${topic} ${bytes}`)).on("data", (packet) =>
        seen.push(packet.toString("hex")),
      );
      const bytes = Buffer.concat(packets);
      await nextTurn();
      for (let [at, index] = [0, 0]; at < bytes.length; index++) {
        const size = index < 300 ? cuts[index % cuts.length] : 65_536;
        wire.write(bytes.subarray(at, at + size));
        at += size;
      }
      for (let turns = 0; turns < 2000 && seen.length < packets.length; turns++) await nextTurn();
      expect(seen).toEqual(
        packets.map((packet) => (packet.length > MOST_PACKET_BYTES ? `a/b ${packet.length}` : packet.toString("hex"))),
      );
    },
  );
  await fc.assert(property, { ...SEEDED, numRuns: 40 });
});

it("holds a bounded number of messages for a stalled broker, and ends on the present state", async () => {
  const [sent, outlet] = [[], { isBackedUp: true }];
  let [drain, state, overflows] = [undefined, 0, 0];
  Object.assign(outlet, {
    publish: ({ payload }) => sent.push(payload),
    onceDrained: (listener) => (drain = listener),
  });
  const everything = function* () {
    yield { payload: `all at ${state}` };
  };
  const outbox = new Outbox(outlet, everything, () => overflows++);
  while (state < 10 * (MOST_QUEUED + 1) + 2) outbox.send({ payload: ++state });
  outlet.isBackedUp = false;
  drain();
  expect([sent, overflows]).toEqual([[state - 1, state, `all at ${state}`], 10]);
});
