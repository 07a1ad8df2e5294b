import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { hashCode, newRecipe } from "../../src/access/code-hash.ts";
import { withEntry, withoutEntries } from "../../src/access/token-edit.ts";
import { doorConfig } from "../support/door.ts";
import { configOf, diagnoseTokens, SEEDED, tokensOf } from "../support/house.ts";

const card = (hex, facility, number) => ({ type: "card", card: { hex, facility, number } });
const code = (digits) => ({ type: "code", code: digits });
const usersFor = (tokens, shown, house) =>
  tokensOf(tokens, house)
    .find(shown)
    .map(({ user }) => user);

describe("a token", () => {
  it.for([
    [{ type: "card", token: "a1eeb099" }, card("A1EEB099"), true],
    [{ type: "card", token: "EE:A9:11:B5" }, card("EEA911B5"), true],
    [{ type: "card", token: "04:a1:b2:c3:d4:e5:f6" }, card("8804A1B2"), true],
    [{ type: "card", token: "0123456789" }, card("88012345"), true],
    [{ type: "card", token: "0123456789" }, card("0123456789"), true],
    [{ type: "card", token: "a1eeb099" }, card("A1EEB0"), false],
    [{ type: "card", token: "1234" }, code("1234"), false],
    [{ facility: 123, number: "45678" }, card("6EB27B", 123, 45678), true],
    [{ facility: 123, number: 45678 }, card("6EB27C", 124, 45678), false],
    [{ type: "code", token: "0012" }, code("12"), false],
    [{ type: "code", token: "123456789" }, code("123456789"), true],
    [{ type: "code", token: "123456789" }, code("88123456"), false],
    [{ type: "code", token: ":" }, code(""), false],
    [{ type: "code", token: 1234 }, code("1234"), true],
    [{ type: "code", token: 1234 }, code("01234"), false],
    [{ type: "code", token: "1", value: "2" }, code("2"), true],
    [{ type: "code", token: "1", value: "2" }, code("1"), false],
    [{ TYPE: "Code", Token: "1", note: { any: [1] }, until: null }, code("1"), true],
  ])("%j against %j: %s", ([entry, shown, matches]) => {
    expect(usersFor([{ ...entry, user: "owner" }], shown)).toEqual(matches ? ["owner"] : []);
  });

  it("of 8 digits matches a 26-bit card with short_cards", () => {
    const { house } = configOf(doorConfig({ access: "short_cards = yes" }));
    const tokens = [
      { type: "card", token: "a1eeb099", user: "a" },
      { type: "card", token: "04a1b2c3d4e5f6", user: "b" },
    ];
    expect(["A1EEB0", "8804A1"].map((hex) => usersFor(tokens, card(hex), house))).toEqual([["a"], ["b"]]);
  });

  it("that several people have names them all", () => {
    expect(
      usersFor(
        ["a", "b"].map((user) => ({ type: "code", token: "1", user })),
        code("1"),
      ),
    ).toEqual(["a DOR b"]);
  });

  it("that is hashed matches its code alone, in the background too", async () => {
    const hash = "scrypt$11$MDEyMzQ1Njc4OWFiY2RlZg$ybBrrNUyWMI69h8DLQOXHokPWRy0pDpW";
    const list = tokensOf([{ hash, user: "owner" }]);
    const later = (digits) => new Promise((reply) => list.findWithoutBlocking(code(digits), reply));
    expect([list.find(code("0012")), await later("0012"), await later("12")].map((found) => found.length)).toEqual([
      1, 1, 0,
    ]);
  });
});

describe("a token file", () => {
  const entry = (fields) => `[\n{"user": "a",\n${fields}}\n]`;
  const SECRET = '"type": "code", "token": "987654"';

  it.for([
    ["", /^t:1: error: the file ends before its list does/],
    [`[{${SECRET}},`, /^t:1: error: the file ends before/],
    [`[\n{${SECRET}`, /^t:2: error: this entry does not end/],
    [`{${SECRET}}`, /^t:1: error: the file is no list/],
    ['[\n"987654"]', /^t:2: error: an entry must be an object/],
    [`[{${SECRET}}\n{${SECRET}}]`, /^t:2: error: a comma is missing/],
    ["[]\n987654", /^t:2: error: there is more after/],
    [entry('"type": "code" "987654"'), /^t:3: error: the JSON is broken\./],
    [entry('"type": "code", "token": 0987654'), /^t:3: error: .*cannot start with 0: put it in quotes/],
    [entry('"type": "code", "token": 9.87654e5'), /^t:3: error: the token is neither text nor plain digits/],
    [entry('"type": "code", "token": 987654'), /^t:3: warning: the token is a JSON number/],
    [entry('"token": "987654"'), /^t:2: error: the type is missing/],
    [entry('"type": "987654", "token": "code"'), /^t:3: warning: this entry is ignored: its type/],
    [entry('"type": "code", "token": "987654x"'), /^t:3: warning: .*cannot be typed/],
    [entry('"type": "card", "token": "0x987654"'), /^t:3: warning: .*not hex/],
    [entry('"type": "card"'), /^t:2: warning: .*it has no token/],
    [entry('"hash": "987654"'), /^t:3: error: the hash is damaged/],
    [entry('"number": 7'), /^t:3: error: facility and number go together/],
    [entry(`${SECRET}, "facility": 1, "number": 2`), /^t:3: error: it has both token and number/],
    [entry(`${SECRET}, "Token": "1"`), /^t:3: error: token is given twice/],
    [entry(`${SECRET}, "untill": "2026-01-01"`), /^t:3: warning: "untill" is ignored\. Did you mean until/],
    [entry(`${SECRET}, "until": "01/02/2026"`), /^t:3: error: until = "01\/02\/2026": expected a date such as/],
    [entry(`${SECRET}, "hours": "Mon-Fry 08:00-18:00"`), /^t:3: error: .*"fry" is no day/],
    [entry(`${SECRET}, "hours": "8-18"`), /^t:3: error: .*no time of day/],
    [entry(`${SECRET}, "hours": "08:00-18:00 Mon-Fri"`), /^t:3: error: .*comes after its times/],
    [entry(`${SECRET}, "from": "2026-02-01", "until": "2026-01-31"`), /^t:3: warning: it ends before it begins/],
    [entry('"type": "card", "token": "A1B2C"'), /^t:3: warning: .*odd number of digits/],
    [entry(`${SECRET}, "hours": ""`), /^t:3: error: .*expected days and times/],
    [entry(`${SECRET}, "uses": -1`), /^t:3: error: uses = "-1"/],
    [entry(`${SECRET}, "doors": ["b"]`), /^t:3: warning: this config has no door\.b/],
    [`[{${SECRET}},\n{${SECRET}}]`, /^t:2: warning: a reader cannot tell this code from the one on line 1/],
    [
      '[{"type": "card", "token": "04a1b2c3d4e5f6"},\n{"type": "card", "token": "04a1b2ffffffff"}]',
      /^t:2: warning: a reader cannot tell/,
    ],
    [entry(`${SECRET}, "note": ${"[".repeat(99)}${"]".repeat(99)}`), /^t:3: error: brackets nest deeper/],
    [
      JSON.stringify(Array.from({ length: 5 }, () => ({ hash: hashCode("1", newRecipe()) }))),
      /^t:1: error: .*salts than the limit of 4/,
    ],
  ])("is questioned in case %#, without showing a code", ([source, message]) => {
    const lines = diagnoseTokens(source, configOf(doorConfig()).house);
    expect(lines).toEqual([expect.stringMatching(message)]);
    expect(lines.join()).not.toContain("8765");
  });

  it("never shows a code, however it is damaged", () => {
    const source = `[\n  {${SECRET}, "user": "a", "uses": 2},\n  {"user": "b", ${SECRET}}\n]`;
    fc.assert(
      fc.property(
        fc.nat(source.length),
        fc.nat(3),
        fc.string({ unit: fc.constantFrom(...'[]{}":, \n/'), maxLength: 2 }),
        (at, cut, paste) => {
          expect(diagnoseTokens(source.slice(0, at) + paste + source.slice(at + cut)).join()).not.toMatch(/876|765/);
        },
      ),
      { ...SEEDED, numRuns: 3000 },
    );
  });
});

describe("an edit", () => {
  const [a, b, c] = ["a", "b", "c"].map(
    (user, index) => `{"user":"${user}","type":"code","token":"${index}","mine":[1]}`,
  );
  const LAYOUTS = [
    `[${a},${b},${c}]`,
    `// top\n[\n  ${a}, // one\n  ${b} /* two */ ,\n  // three\n  ${c},\n]\n`,
    `[ ${a}\n, ${b} // two },\n, ${c} ]`,
  ];

  it("leaves each comment beside its own entry, or on a line of its own", () => {
    const source = `[\n  ${a},\n  ${b} // two\n]`;
    expect(withEntry(source, JSON.parse(c))).toBe(`[\n  ${a},\n  ${b}, // two\n  ${c}\n]`);
    expect(withoutEntries(source, new Set([source.indexOf(b)]))).toBe(`[\n  ${a}\n // two\n]`);
  });

  it.for(LAYOUTS)("of %j keeps every other entry and all comments", (source) => {
    const { entries } = tokensOf(source);
    for (let mask = 0; mask < 8; mask++) {
      const doomed = entries.filter((_, index) => mask & (1 << index));
      const edited = withEntry(withoutEntries(source, new Set(doomed.map(({ start }) => start))), {
        user: "d",
        type: "code",
        token: "9",
      });
      const kept = entries.filter((each) => !doomed.includes(each));
      expect(tokensOf(edited).entries.map(({ token }) => token.user)).toEqual([
        ...kept.map(({ token }) => token.user),
        "d",
      ]);
      expect(edited.match(/top|one|two|three/g)).toEqual(source.match(/top|one|two|three/g));
      expect(edited.split('"mine":[1]')).toHaveLength(kept.length + 1);
    }
  });
});
