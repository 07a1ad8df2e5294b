import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, it } from "vitest";
import { ROOT } from "../support/project.ts";
import { runOnBoard } from "../system/boot.ts";

it("measures edge to output beside a C loop, in one boot", async () => {
  const { ok, output } = await runOnBoard("test/bench/guest.ts", (job) => {
    for (const name of ["floor", "finger"]) {
      execFileSync("cc", ["-O2", "-o", join(job, name), join(ROOT, `test/bench/${name}.c`)]);
    }
  });
  expect(ok, output).toBe(true);
  const { floor, bareNode, rssAtStart, homewire } = JSON.parse(output.trim().split("\n").at(-1));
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
    ].join("\n"),
  );
});
