import { PassThrough } from "node:stream";
import fc from "fast-check";
import { expect, it } from "vitest";
import { COMMAND, encodeRequest, readRecords } from "../../src/hardware/pigpiod/protocol.ts";
import { Timeline } from "../../src/hardware/pigpiod/timeline.ts";
import { SEEDED } from "../support/house.ts";

const LAG = 60_000;

it("encodes a request with an extension", () => {
  expect(encodeRequest(COMMAND.hardwarePwm, 18, 25_000, 500_000).toString("hex")).toBe(
    "5600000012000000a86100000400000020a10700",
  );
});

it("finds the same records however TCP cuts the stream", () => {
  const bytes = Buffer.from(Array.from({ length: 52 }, (_, index) => index));
  fc.assert(
    fc.property(fc.uniqueArray(fc.integer({ min: 1, max: 51 })), (cuts) => {
      const [stream, records] = [new PassThrough(), []];
      readRecords(
        stream,
        () => (records.length === 0 ? 16 : 12),
        (record) => records.push([record[0], record.length]),
      );
      const ends = [0, ...cuts.sort((a, b) => a - b), bytes.length];
      for (const [index, end] of ends.slice(1).entries()) stream.emit("data", bytes.subarray(ends[index], end));
      expect(records).toEqual([
        [0, 16],
        [16, 12],
        [28, 12],
        [40, 12],
      ]);
    }),
    SEEDED,
  );
});

it("keeps edges as far apart as their ticks, through jitter within the lag and a wrap of the tick", () => {
  const edge = fc.record({ gap: fc.integer({ min: 5, max: 200_000 }), delay: fc.integer({ min: 0, max: LAG - 1 }) });
  fc.assert(
    fc.property(fc.array(edge, { minLength: 1 }), (edges) => {
      const [timeline, firstTick] = [new Timeline(LAG), 2 ** 32 - 100_000];
      timeline.hear(firstTick, 1e9);
      let [time, now] = [0, 0];
      const [expected, replayed] = [[], []];
      const takeUpTo = (end) => {
        for (let due = timeline.takeDue(end); due; due = timeline.takeDue(end)) replayed.push(due.at);
      };
      for (const { gap, delay } of edges) {
        time += gap;
        now = Math.max(now, 1e9 + time + delay);
        takeUpTo(now);
        timeline.add((firstTick + time) >>> 0, 0, now);
        expected.push(1e9 + time + LAG);
      }
      takeUpTo(Number.MAX_SAFE_INTEGER);
      expect(replayed).toEqual(expected);
    }),
    SEEDED,
  );
});

it("keeps the gaps of a burst that comes seconds late", () => {
  const timeline = new Timeline(LAG);
  timeline.hear(0, 0);
  for (const tick of [1000, 101_000]) timeline.add(tick, 0, 1_500_000);
  expect([timeline.takeDue(9e6).at, timeline.takeDue(9e6).at]).toEqual([1_501_000, 1_601_000]);
});
