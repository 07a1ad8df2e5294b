import { readFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import { parse } from "jsonc-parser";
import { expect, it } from "vitest";
import { configJsonSchema } from "../../src/config/json-schema.ts";
import { ROOT } from "../support/project.ts";

const schema = configJsonSchema();
const validate = new Ajv().compile(schema);

it("accepts the JSON example", () => {
  expect(
    validate(parse(readFileSync(join(ROOT, "config/workshop.json"), "utf8"))),
    JSON.stringify(validate.errors),
  ).toBe(true);
});

it.for([
  { lihgt: {} },
  { button: { a: {} } },
  { button: { a: { pin: 17, debounse: "1s" } } },
  { button: { a: { pin: 17, debounce: 20 } } },
  { button: { a: { pin: 17, pull: "sideways" } } },
])("refuses %j", (config) => {
  expect(validate(config)).toBe(false);
});

it("describes every key, with defaults that it accepts", () => {
  const sections = Object.values(schema.properties).map((section) => section.additionalProperties || section);
  const keys = sections.flatMap((section) => Object.values(section.properties ?? {}));
  expect(keys.filter((key) => !key.description)).toEqual([]);
  expect(keys.filter((key) => "default" in key && !new Ajv().validate(key, key.default))).toEqual([]);
  expect(schema.properties.button.additionalProperties.properties.debounce.default).toBe("20ms");
});
