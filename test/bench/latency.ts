import { expect, it } from "vitest";
import { runOnBoard } from "../system/boot.ts";

it("measures edge to output beside a C loop, in one boot", async () => {
  const { ok, output } = await runOnBoard("test/bench/guest.ts");
  expect(ok, output).toBe(true);
  const { floor, bareNode, rssAtStart, homewire, tokens } = JSON.parse(output.trim().split("\n").at(-1));
  const row = (name, { median, p99, worst, first, rss }) =>
    `| ${name} | ${[median, p99, worst, first].map((micros) => `${micros.toFixed(0)} µs`).join(" | ")} | ${rss.toFixed(1)} MiB |`;
  console.log(
    [
      "| program | median | 99th percentile | worst | first press | RSS |",
      "| --- | --- | --- | --- | --- | --- |",
      row("C loop", floor),
      row("homewire, as installed", homewire),
      `| bare Node | | | | | ${bareNode.toFixed(1)} MiB |`,
      "",
      `median: ${(homewire.median / floor.median).toFixed(2)} × the C loop's (target: 4)`,
      `RSS: ${(homewire.rss / bareNode).toFixed(2)} × bare Node's, and ${(rssAtStart / bareNode).toFixed(2)} × just after the start (target: 1.35)`,
      "",
      "With 10,000 tokens, at worst (target for a decision: 100 ms):",
      `a card is decided in ${tokens.card.toFixed(1)} ms, and a hashed code in ${tokens.code.toFixed(1)} ms`,
      `a light switch takes ${tokens.whileHashing.toFixed(1)} ms while codes are hashed`,
      `and ${tokens.whileReloading.toFixed(1)} ms while the tokens are reloaded`,
    ].join("\n"),
  );
});
