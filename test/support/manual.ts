import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./project.ts";

export const read = (path) => readFileSync(join(ROOT, path), "utf8");
export const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs")).flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : [])),
];

/** Pairs of a page and the text of a fenced block. */
export function snippets(languages) {
  const fence = new RegExp(`^\`\`\`(?:${languages})\\n([^\`]*)\`\`\``, "gm");
  return PAGES.flatMap((page) => [...read(page).matchAll(fence)].map(([, text]) => [page, text]));
}
