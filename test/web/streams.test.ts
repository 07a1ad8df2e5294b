import { Writable } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, it } from "vitest";
import { History } from "../../src/web/history.ts";
import { MOST_STREAMS, MOST_UNREAD_BYTES, Streams } from "../../src/web/streams.ts";
import { eventually, runPanel } from "../support/web.ts";

function clientsOf(streams, count, { isStalled = false } = {}) {
  return Array.from({ length: count }, () => {
    const write = (bytes, _encoding, done) => {
      client.taken += bytes.length;
      if (isStalled) client.goOn = done;
      else done();
    };
    const client = Object.assign(new Writable({ write }), { taken: 0 });
    streams.add(client, { access: "full", isAllowed: async () => true }, () => undefined);
    return client;
  });
}

it("writes nothing in the turn that broadcasts, and only to a few streams in each turn after it", async () => {
  const streams = new Streams();
  const clients = clientsOf(streams, 50);
  const served = () => clients.filter(({ taken }) => taken > 0).length;
  streams.broadcast("news");
  expect(served()).toBe(0);
  await nextTurn();
  expect(served()).toBe(2);
  await eventually(served).toBe(50);
});

it("holds a bounded amount for a stalled client, then cuts it off, and the others miss nothing", async () => {
  const streams = new Streams();
  const [[stalled], others] = [clientsOf(streams, 1, { isStalled: true }), clientsOf(streams, 49)];
  const [news, rounds] = ["x".repeat(64 * 1024), 40];
  for (let round = 1; round <= rounds; round++) {
    streams.broadcast(news);
    while (others.at(-1).taken < round * news.length) await nextTurn();
    expect([stalled.writableLength, stalled.destroyed]).toEqual([news.length, round * news.length > MOST_UNREAD_BYTES]);
  }
  expect([stalled.destroyed, streams.dropped, streams.size]).toEqual([true, 1, 49]);
  expect(new Set(others.map(({ taken }) => taken))).toEqual(new Set([rounds * news.length]));
});

it("gives a slow client what it has missed once it reads again", async () => {
  const streams = new Streams();
  const [slow] = clientsOf(streams, 1, { isStalled: true });
  const large = "x".repeat(slow.writableHighWaterMark);
  for (const news of [large, "one", "two"]) {
    streams.broadcast(news);
    await nextTurn();
  }
  expect(slow.taken).toBe(large.length);
  slow.goOn();
  await eventually(() => slow.taken).toBe(large.length + "onetwo".length);
});

it("runs rules with 50 open streams, of which one has stopped reading, and refuses streams past the limit", async () => {
  const owner = await (await runPanel()).logIn();
  const [stalled, ...others] = await Promise.all(Array.from({ length: 50 }, owner.stream));
  stalled.response.pause().socket.pause();
  await owner.act("click button.exit");
  const hasHeard = ({ events }) => events.some(({ id, state }) => id === "strike.front" && state === "on");
  await eventually(() => others.filter(hasHeard).length).toBe(49);
  expect(await owner.get("metrics")).toContain("homewire_streams 50\n");
  await Promise.all(Array.from({ length: MOST_STREAMS - 50 }, owner.stream));
  expect((await owner.send("api/events")).status).toBe(503);
});

it("keeps a bounded history, with a whole day of a sensor and its gaps", () => {
  const history = new History();
  history.keepOnly(new Set(["sensor.a"]));
  const [minute, minutes] = [60_000, 3000];
  for (let n = 0; n < minutes; n++) history.add({ id: "sensor.a", ms: n * minute, value: n === 2000 ? undefined : n });
  const points = history.points(0)["sensor.a"];
  expect([history.marks()[0].length, points.length]).toEqual([200, 300]);
  expect(points[0][0] / minute).toBeLessThanOrEqual(minutes - 24 * 60);
  expect(points).toContainEqual([2000 * minute, null]);
});
