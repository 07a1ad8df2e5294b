// Edge to output, beside the least that three other programs can do.
import { setInput, sh, sleep } from "../../system/guest/board.ts";
import { mainPid } from "../../system/guest/installed.ts";
import {
  bareNodeMiB,
  FOLLOW,
  LIGHTSWITCH,
  pressMicros,
  printTable,
  residentMiB,
  restartWith,
  summarise,
  whileRunning,
} from "./probes.ts";

const PEERS = {
  "C loop": ["/job/floor", []],
  "Python libgpiod loop": ["python3", ["/job/tree/test/bench/loop.py"]],
  onoff: ["node", ["/job/tree/test/bench/onoff.cjs"]],
};

async function measure(pid) {
  const figures = summarise(await pressMicros(1000));
  const rss = residentMiB(pid);
  await sleep(60_000);
  return { ...figures, rss, afterIdling: (await pressMicros(2))[0] };
}

export async function edges() {
  const results = {};
  sh("systemctl stop homewire");
  setInput(25, true);
  for (const [name, [command, words]] of Object.entries(PEERS))
    results[name] = await whileRunning(command, words, measure);
  for (const [name, config] of Object.entries({ follow: FOLLOW, lightswitch: LIGHTSWITCH })) {
    restartWith(config);
    results[`homewire, \`${name}\``] = await measure(mainPid());
  }
  const [floor, bareNode] = [results["C loop"].median, await bareNodeMiB()];
  printTable(
    [
      "program",
      "median, µs",
      "× C",
      "99th percentile",
      "worst",
      "first press",
      "after an idle minute",
      "RSS, MiB",
      "× bare Node",
    ],
    Object.entries(results).map(([name, { median, p99, worst, first, afterIdling, rss }]) => [
      name,
      median,
      median / floor,
      p99,
      worst,
      first,
      afterIdling,
      rss,
      rss / bareNode,
    ]),
  );
}
