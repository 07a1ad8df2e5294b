import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { decodeCard, encodeCard, hasGoodParity, payloadOf, STANDARD_FORMATS } from "../../src/inputs/wiegand/cards.ts";
import { wiegand } from "../../src/inputs/wiegand/index.ts";
import { playDoor } from "../support/door.ts";
import { configOf, diagnose, play, SEEDED } from "../support/house.ts";

const READER = "[wiegand.a]\nd0 = 23\nd1 = 24\n";
const GOOD_26 = "01001000011000101000001011";
const formatOf = (frame) => STANDARD_FORMATS.find(({ bits }) => bits === frame.length);
const flip = (frame, index) => frame.slice(0, index) + (1 - frame[index]) + frame.slice(index + 1);
const show = ({ name, detail }) =>
  [name, detail?.code ?? detail?.card?.hex].filter((part) => part !== undefined).join(" ");

/** What the reader tells the rules. */
function read(scenario, keys = "") {
  return play(READER + keys, scenario)
    .history.filter(({ type }) => type === "event")
    .map(show);
}

describe("card formats", () => {
  it.for([
    [0, 0, "00000000000000000000000001"],
    [123, 45678, "10111101110110010011011101"],
    [255, 65535, "01111111111111111111111111"],
    [1, 1, "1000000000000000100000000000000010"],
    [4660, 22136, "1000100100011010001010110011110001"],
    [65535, 65535, "0111111111111111111111111111111111"],
    [1, 1, "11000000000001000000000000000000011"],
    [1234, 567890, "11010011010010100010101010010100100"],
    [4095, 1048575, "10111111111111111111111111111111110"],
    [12345, 456789, "0001100000011100111011111000010101011"],
    [65535, 524287, "0111111111111111111111111111111111111"],
  ])("read facility %i and number %i from %s, and refuse it with any one bit flipped", ([facility, number, frame]) => {
    const format = formatOf(frame);
    expect(decodeCard(frame, format)).toMatchObject({ facility, number });
    expect(encodeCard(payloadOf(frame, format), format)).toBe(frame);
    expect([...frame].filter((_, index) => hasGoodParity(flip(frame, index), format))).toEqual([]);
  });

  it.for([
    ["1100110011011000011101110101000010", "A1EEB099"],
    ["1101101010001000110101001111011101", "EEA911B5"],
    ["0000000000000000000000000000000010", "01000000"],
    ["01011000011101110101000011", "A1EEB0"],
    ["10111101110110010011011101", "6EB27B"],
  ])("give %s the token %s, in DIYAC's byte order", ([frame, hex]) => {
    expect(read(`0 bits a ${frame}`)).toEqual([`card ${hex}`]);
  });

  it("accept the 34-bit tag 5566453, and none of its 34 neighbours", () => {
    const frame = "1000000000101010011101111111101010";
    expect(payloadOf(frame, formatOf(frame))).toBe(5566453n);
    const frames = [...[...frame].map((_, index) => flip(frame, index)), frame];
    expect(read(frames.map((bits) => `+200ms bits a ${bits}`).join("\n"))).toEqual([
      ...Array(34).fill("read_error"),
      "card F5EF5400",
    ]);
  });

  it("can be extended", () => {
    const own = "[card_format.x]\nbits = 12\nfacility = 2-4\nnumber = 5-11\neven = 1-6\nodd = 7 8 9-12";
    expect(read("0 card a 5:99 12\n1s bits a 010111000111\n2s bits a 010111000110", own)).toEqual([
      "card E302",
      "card E302",
      "read_error",
    ]);
    expect(diagnose("[card_format.x]\nbits = 12\nnumber = 1-13")).toEqual([
      expect.stringMatching(/^c:3: error: .*beyond the frame's 12 bits/),
    ]);
  });

  it("take bad parity with a warning where asked to", () => {
    const run = play(`${READER}parity = warn`, `0 bits a ${flip(GOOD_26, 0)}`);
    expect([run.events("wiegand.a"), run.notices("wiegand.a")]).toEqual([
      ["75 card"],
      [expect.stringMatching(/warning: .*bad parity/)],
    ]);
  });
});

describe("pulses", () => {
  /** Feeds the machine directly, as no simulated port can lose or reorder a pulse. */
  function feed(...frames) {
    const { house } = configOf(READER);
    const machine = wiegand.machine(house.things[0], house);
    const heard = [];
    const turn = { now: 0, setTimer() {}, notice() {}, emit: (name, detail) => heard.push(detail?.card ?? name) };
    let state = machine.start();
    for (const pulses of frames) {
      for (const pulse of pulses) state = machine.step(state, { type: "pulse", ...pulse }, turn);
      state = machine.step(state, { type: "timer" }, turn);
    }
    return heard;
  }
  const pulsesOf = (frame, first = 1) =>
    [...frame].map((bit, index) => ({
      line: Number(bit),
      sequence: (first + index) >>> 0,
      at: (first + index) * 2000,
    }));
  const card = expect.objectContaining({ facility: 9487621 >> 16, number: 9487621 & 0xffff });

  it("are put in order when all of D0's arrive before D1's", () => {
    expect(feed(pulsesOf(GOOD_26).sort((a, b) => a.line - b.line))).toEqual([card]);
  });

  it("with one missing are a read error, and the next frame is good", () => {
    expect(feed(pulsesOf(GOOD_26).toSpliced(9, 1), pulsesOf(GOOD_26, 27))).toEqual(["read_error", card]);
  });

  it("that are the tail of a lost frame do not pass for a key", () => {
    expect(feed(pulsesOf("11100001").slice(4))).toEqual(["read_error"]);
  });

  it("of swapped wires are refused with a hint", () => {
    const run = play(READER, "0 bits a 10110111100111010111110100\n5s bits a 1110");
    expect(run.events("wiegand.a")).toEqual(["75 read_error", "5031 read_error"]);
    expect(run.notices("wiegand.a")).toEqual(
      Array(2).fill(expect.stringMatching(/warning: .*D0 and D1 may be swapped/)),
    );
  });
});

describe("keys", () => {
  const frames = (list, apart = 300) => list.map((bits, index) => `${index * apart}ms bits a ${bits}`).join("\n");

  it("are kept apart at typing speed", () => {
    expect(read(frames(["0001", "0010", "0011", "0100", "1011"], 80))).toEqual(["code 1234"]);
  });

  it("may have 8 bits, which are checked", () => {
    expect(read(frames(["11110000", "11100000", "01101001", "01001011"]))).toEqual(["read_error", "code 09"]);
  });

  it("survive a bad frame between them", () => {
    expect(read(frames(["0001", "0010", "101", "1111", "0011", "1011"]))).toEqual([
      "read_error",
      "read_error",
      "code 123",
    ]);
  });

  it.for([
    ["", "0 keys a 0012#", ["code 0012"]],
    ["", "0 keys a 99*12##*#", ["code 12"]],
    ["", "0 keys a 12\n5.4s keys a 34#", ["code 34"]],
    ["", "0 keys a 12\n5.3s keys a 34#", ["code 1234"]],
    ["", "0 keys a 12\n1s card a A1EEB099\n2s keys a 34#", ["card A1EEB099", "code 1234"]],
    ["", `0 keys a ${"1".repeat(500)}#`, [`code ${"1".repeat(33)}`]],
    ["code_start = #", "0 keys a 99#12#34# ; a comment", ["code 12"]],
    ["code_start = #", "0 keys a #9*12##9*#34###", ["code 12", "code 34", "code "]],
    ["code_start = #", "0 keys a #12\n9s keys a #34#", ["code 34"]],
    ["code_start = *", "0 keys a 1#*9*12#", ["code 12"]],
    ["code_end = *", "0 keys a 1#2*", ["code 1#2"]],
    ["code_length = 3", "0 keys a 1234567", ["code 123", "code 456"]],
    ["code_frame = 26", "0 card a 1:57920\n1s card a A1EEB099", ["code 123456", "card A1EEB099"]],
    [
      "code_frame = 26\ncode_facility = 0\ncode_length = 4",
      "0 card a 0:12\n1s card a 1:12",
      ["code 0012", "card 0C0001"],
    ],
  ])("with %j, read %j", ([keys, scenario, expected]) => {
    expect(read(scenario, keys)).toEqual(expected);
  });
});

describe("noise", () => {
  it.for(["check", "warn"])(
    "with parity = %s grants nothing, uses no attempt and is one warning; then a card works",
    (parity) => {
      const random = (seed) =>
        fc.sample(fc.noBias(fc.nat(9999)), { seed, numRuns: 6000 }).map((value) => value / 10_000);
      fc.assert(
        fc.property(fc.nat(), fc.constantFrom(4, 15, 40, 80), (seed, longestGapMs) => {
          const values = random(seed);
          const lines = [];
          for (let [ms, index] = [0, 0]; ms < 10_000; ms += values[index++] * longestGapMs + 0.06) {
            const pins = [[23], [24], [23], [24], [23, 24]][Math.floor(values.at(-index) * 5)];
            for (const [after, level] of [
              [0, "low"],
              [0.05, "high"],
            ])
              lines.push(...pins.map((pin) => `${(ms + after).toFixed(3)}ms pin ${pin} ${level}`));
          }
          const run = playDoor(`${lines.join("\n")}\n11.1s card a A1EEB099\n13s keys a 1234#`, {
            reader: `parity = ${parity}`,
          });
          expect(run.verdicts()).toEqual(["granted owner: card", "granted owner: code"]);
          expect(run.notices("wiegand.a").filter((notice) => notice.includes("noise"))).toHaveLength(1);
          expect(run.notices("wiegand.a").length).toBeLessThanOrEqual(5);
        }),
        { ...SEEDED, numRuns: 25 },
      );
    },
  );
});
