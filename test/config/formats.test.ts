import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { writeIni } from "../../src/config/formats/ini.ts";
import { configOf, diagnose, modelOf, SEEDED } from "../support/house.ts";

const INI =
  "[button.hall]\npin = 25\n\n[light.hall]\npin = 12\nstart = on\n\n[lightswitch.hall]\nbutton = hall\nlight = light.hall\n";
const JSON_TEXT = JSON.stringify(
  {
    button: { hall: { pin: 25 } },
    light: { hall: { pin: "GPIO12", start: true } },
    lightswitch: { hall: { button: ["hall"], light: "hall" } },
  },
  undefined,
  2,
);

describe("one model", () => {
  it.for([
    ["indenting", INI.replace(/^/gm, "\t ")],
    ["comments after values and headers", INI.replace(/(.+)$/gm, "$1 ; a = [note] # too")],
    ["key: value", INI.replaceAll(" = ", ": ")],
    ["upper case", INI.toUpperCase()],
    ["double quotes with a comment", INI.replace(/= (.+)/g, '= "$1" # note')],
    ["single quotes", INI.replace(/= (.+)/g, "= '$1'")],
    ["spaces in headers", INI.replace(/\[(\w+)\.(\w+)\]/g, "[ $1 . $2 ]")],
    ["no-break spaces", INI.replaceAll(" ", "\u00a0")],
    ["JSON", JSON_TEXT],
    ["JSON from a program that writes 25.0", JSON_TEXT.replace("25", "25.0")],
    ["JSON in upper case", JSON_TEXT.toUpperCase().replace("TRUE", "true")],
    ["JSON with comments and trailing commas", `// a\n/* { */ ${JSON_TEXT.replace(/\n\s*([}\]])/g, ", // b\n$1")}`],
    [
      "JSON with $schema and flat ids",
      JSON_TEXT.replace(/"button": \{\s*"hall": (\{[^}]*\})\s*\}/, '"$schema": "s.json", "button.hall": $1'),
    ],
  ])("comes of %s", ([, source]) => {
    expect(modelOf(configOf(source))).toEqual(modelOf(configOf(INI)));
  });

  it("comes of a name in either Unicode form", () => {
    expect(diagnose("[light.küche]\npin = 12\n[light.KU\u0308CHE]\npin = 13")).toEqual([
      expect.stringContaining("[light.küche] is already on line 1"),
    ]);
  });
});

describe("INI text", () => {
  const chipLabel = (written) => configOf(`[service]\nchip = ${written}`).chips.header;

  it.for([
    ["#", "#"],
    ["# ; note", "#"],
    ["a#b;c", "a#b;c"],
    ['"a ; b" ; note', "a ; b"],
    ["'0012'", "0012"],
    ["'1e3'", "1e3"],
    ["null", "null"],
    [String.raw`a\\b`, String.raw`a\\b`],
  ])("keeps %s whole", ([written, value]) => {
    expect(chipLabel(written)).toBe(value);
  });

  it("survives being written and read again", () => {
    const text = fc
      .string({ unit: fc.constantFrom(..."ab #;\"'\\=[]“"), minLength: 1 })
      .filter((value) => value === value.trim());
    fc.assert(
      fc.property(text, (value) => {
        const { document } = configOf(JSON.stringify({ service: { chip: value } }));
        expect(configOf(writeIni(document)).chips.header).toBe(value);
      }),
      SEEDED,
    );
  });
});

describe("faults of form", () => {
  it.for([
    ["pin = 12\n[service]", /^c:1: error: "pin" stands before the first section/],
    ["[light.a\npin = 12", /^c:1: error: the section's \] is missing/],
    ["[service] name = a", /^c:1: error: "name = a" follows/],
    ["[service]\nname", /^c:2: error: "name" is no \[section\]/],
    ["[service]\n// note", /^c:2: .*Start a comment with #/],
    ['[service]\nname = "a', /^c:2: error: the quotes/],
    ["[light.a]\npin = 12\nPIN = 13", /^c:3: error: pin is already set on line 2/],
    ["[light.a]\npin = 12\n[Light.A]\npin = 13", /^c:3: error: \[light\.a\] is already on line 1/],
    ["# nothing", /^c: error: the config is empty/],
    ['{"light": {"a": {\n"pin": 12,\n"pin": 13}}}', /^c:3: error: pin is already set on line 2/],
    ['{"light": {},\n"light": {}}', /^c:2: error: "light" is already on line 1/],
    ['{"light": {"a": {"pin": 12\n"start": "on"}}}', /^c:2: error: the JSON is broken .* Add a comma/],
    ["{\n'light': {}}", /^c:2: error: the JSON is broken .* double quotes/],
    ['{"light": {"a": {"pin": null}}}', /^c:1: error: "pin" holds null/],
    ['{"light": {"a": {"pin": [12]}}}', /^c:1: .*Give one value, not a list/],
    ['{"light": {"pin": 12}}', /^c:1: error: this light has no name/],
    ['{"light": [1]}', /^c:1: error: "light" must hold an object/],
    ['{"__proto__": {"a": {}}}', /^c:1: error: "__proto__" is no kind/],
    ["[service]\nconstructor = 1", /^c:2: error: service has no key "constructor"/],
  ])("%j", ([source, message]) => {
    expect(diagnose(source)).toEqual([expect.stringMatching(message)]);
  });
});

describe("limits", () => {
  it("refuses deep nesting, too many sections, and stops listing errors", () => {
    expect(diagnose(`{"a":${"[".repeat(500_000)}`)).toEqual([expect.stringContaining("limit of 16")]);
    expect(diagnose(`{"a":${"[}".repeat(400_000)}`)).toEqual([expect.stringContaining("limit of 16")]);
    expect(diagnose("[log]\n".repeat(5001))).toEqual([expect.stringContaining("limit of 5000")]);
    expect(diagnose("x\n".repeat(100_000)).slice(200)).toEqual([expect.stringContaining("stopped after 200 errors")]);
  });

  it("meets any damage to a config with one-line messages, and never an exception", () => {
    const CONF = "[DEFAULT]\np = 25\n[GPIO]\nButton = %(p)s,up,press\nLight = 12,2\nDim = 2,4,up,1.5\n";
    const edit = fc.tuple(
      fc.nat(250),
      fc.nat(6),
      fc.string({ unit: fc.constantFrom(...'[]{}"\\:=,.#%\n\x1b\u2028 a0'), maxLength: 3 }),
    );
    fc.assert(
      fc.property(fc.constantFrom(INI, JSON_TEXT, CONF), fc.array(edit, { maxLength: 4 }), (source, edits) => {
        const damaged = edits.reduce(
          (text, [at, cut, paste]) => text.slice(0, at) + paste + text.slice(at + cut),
          source,
        );
        for (const line of diagnose(damaged)) expect(line).toMatch(/^c(:\d+)?: (error|warning): [ -~]+$/);
      }),
      { ...SEEDED, numRuns: 3000 },
    );
  });
});
