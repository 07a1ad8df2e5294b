import { afterEach, describe, expect, it, vi } from "vitest";
import { logHappening } from "../../src/service/log/happenings.ts";
import { Sink } from "../../src/service/log/sink.ts";
import { throttled } from "../../src/service/throttle.ts";
import { collectingLog } from "../support/log.ts";

afterEach(() => vi.useRealTimers());

describe("a line", () => {
  it("has its syslog priority, and is left out below the level", () => {
    const { log, lines } = collectingLog();
    for (const level of ["debug", "info", "notice", "warning", "error"]) log[level](level);
    expect(lines).toEqual(["<6>info", "<5>notice", "<4>warning", "<3>error"]);
  });

  it("stays one line of text, whatever is in it", () => {
    const { log, lines } = collectingLog();
    log.info("100%s %d {thing} {other}", { thing: "a\n<0>b\x1b[2J{code}", code: "1" });
    expect(lines).toEqual([String.raw`<6>100%s %d a\u000a<0>b\u001b[2J{code} {other}`]);
  });

  it("loses secret and chosen fields, from its message too", () => {
    const { log, lines } = collectingLog({ format: "json", redact: ["user", "a-b"] }, "plain");
    log.info("{user} typed {code} at {thing}", { user: "someone", code: 1234, thing: "door.a" });
    expect(JSON.parse(lines[0])).toEqual({
      level: "info",
      time: expect.stringMatching(/^\d{4}-.*Z$/),
      user: "-REDACTED-",
      code: "-REDACTED-",
      thing: "door.a",
      msg: "-REDACTED- typed -REDACTED- at door.a",
    });
  });

  it("is coloured only when asked", () => {
    const [plain, coloured] = ["plain", "colour"].map((style) => {
      const { log, lines } = collectingLog({}, style);
      log.warning("hot");
      return lines[0];
    });
    expect(plain).toMatch(/^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d\.\d{3} warning hot$/);
    expect(coloured).toContain("\x1b[33mwarning\x1b[0m hot");
  });
});

it("limits a chattering thing, ends on its true state, and still logs the others and its warning", () => {
  vi.useFakeTimers();
  const { log, lines } = collectingLog();
  const observe = throttled((happening, skipped) => logHappening(log, happening, skipped));
  const change = (thing, state) => observe({ type: "change", thing, status: { state }, cause: { type: "edge" } });
  for (let flip = 0; flip < 600; flip++) {
    change("contact.a", flip % 2 ? "closed" : "open");
    vi.advanceTimersByTime(100);
  }
  change("contact.b", "open");
  observe({ type: "notice", thing: "contact.a", level: "warning", message: "is chattering" });
  expect(lines.splice(-2)).toEqual(["<6>contact.b open", "<4>contact.a is chattering"]);
  change("contact.a", "open");
  vi.runAllTimers();
  expect(lines).toHaveLength(57);
  expect(lines.at(-1)).toMatch(/^<6>contact\.a open/);
  const told = lines.reduce((sum, line) => sum + 1 + Number(/(\d+) more left out/.exec(line)?.[1] ?? 0), 0);
  expect(told).toBe(601);
});

it("limits refusals, and no other decision", () => {
  vi.useFakeTimers();
  const recorded = { granted: 0, refused: 0 };
  const observe = throttled(({ decision }) => recorded[decision.result]++);
  for (let round = 0; round < 1000; round++) {
    for (const result of ["granted", "refused"])
      observe({ type: "decision", decision: { result, reader: "wiegand.a" } });
  }
  vi.runAllTimers();
  expect(recorded).toEqual({ granted: 1000, refused: 101 });
});

describe("a sink", () => {
  it("holds a bounded amount for a stalled reader, and counts the rest", async () => {
    const writes = [];
    const troubles = [];
    const sink = new Sink(
      (text, done) => writes.push({ text, done }),
      (trouble) => troubles.push(trouble),
    );
    sink.push("first\n");
    await new Promise(setImmediate);
    for (let line = 0; line < 100_000; line++) sink.push("123456789\n");
    writes[0].done();
    expect(writes[1].text.length).toBeLessThan(300_000);
    expect(troubles).toEqual([100_000 - writes[1].text.length / 10]);
  });

  it("tells of a lasting failure once", async () => {
    const onTrouble = vi.fn();
    const sink = new Sink((_text, done) => done(new Error("ENOSPC")), onTrouble);
    for (const line of ["a\n", "b\n"]) {
      sink.push(line);
      await sink.flush();
    }
    expect(onTrouble).toHaveBeenCalledOnce();
  });
});
