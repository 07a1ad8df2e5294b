import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { optionReference } from "../src/config/option-reference.ts";
import { diagnose, diagnoseTokens, play } from "./support/house.ts";
import { PAGES, read, snippets } from "./support/manual.ts";
import { ROOT } from "./support/project.ts";

it("has the option reference that `npm run docs` makes", () => {
  expect(read("docs/reference.md")).toBe(optionReference());
});

it.for(snippets("ini|json"))("a config in %s has no errors or warnings", ([, text]) => {
  expect(diagnose(text)).toEqual([]);
});

it.for(snippets("scenario"))("a scenario in %s is met by the example that it names", ([, text]) => {
  const { failures, expectations } = play(read(/config\/\S+/.exec(text)[0]), text);
  expect([failures, expectations > 0]).toEqual([[], true]);
});

it.for(snippets("tokens"))("a token file in %s has no errors or warnings", ([, text]) => {
  expect(diagnoseTokens(text)).toEqual([]);
});

describe("the starter config", () => {
  it("works once its example is uncommented", () => {
    expect(diagnose(read("systemd/starter.ini").replace(/^# (?=\[|\w+ = )/gm, ""))).toEqual([]);
  });
});

it("has no link that leads nowhere", () => {
  const anchorsOf = (path) =>
    [...read(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]+))?\)/g)].flatMap(([link, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      return existsSync(join(ROOT, target)) && (!anchor || anchorsOf(target).includes(anchor))
        ? []
        : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});
