// What it costs to have it running: its start, its idling and its memory over time.
import { writeFileSync } from "node:fs";
import { read, sh, sleep } from "../../system/guest/board.ts";
import { mainPid } from "../../system/guest/installed.ts";
import { bareNodeMiB, LIGHTSWITCH, overThreads, printTable, residentMiB, restartWith, startMs } from "./probes.ts";

const DROP_IN = "/etc/systemd/system/homewire.service.d";
const READY = `require("/job/tree/dist/addon-x64.node").notify(process.env.NOTIFY_SOCKET, "READY=1"); setInterval(() => {}, 1e6)`;

function bareStartMs() {
  writeFileSync("/opt/bare.cjs", READY);
  sh(`mkdir -p ${DROP_IN}; printf '[Service]\\nExecStart=\\nExecStart=/usr/bin/env node /opt/bare.cjs\\n' >${DROP_IN}/bare.conf
    systemctl daemon-reload; systemctl restart homewire`);
  const ms = startMs();
  sh(`rm ${DROP_IN}/bare.conf; systemctl daemon-reload`);
  return ms;
}

export async function start() {
  const [bareMs, bareMiB] = [bareStartMs(), await bareNodeMiB()];
  restartWith(LIGHTSWITCH);
  const [ms, pid] = [startMs(), mainPid()];
  await sleep(2000);
  const rss = residentMiB(pid);
  await sleep(60_000);
  const wakeUps = () => overThreads(pid, (task) => Number(/^voluntary\S+\s+(\d+)/m.exec(read(`${task}/status`))[1]));
  const before = wakeUps();
  await sleep(600_000);
  printTable(
    ["measure", "homewire", "bare Node", "ratio"],
    [
      ["start to READY, ms", ms, bareMs, ms / bareMs],
      ["RSS 2 s after the start, MiB", rss, bareMiB, rss / bareMiB],
      ["wake-ups a second, over ten idle minutes", (wakeUps() - before) / 600, "", ""],
    ],
  );
}

export function million() {
  restartWith(LIGHTSWITCH);
  const pid = mainPid();
  const steps = [10_000, 90_000, 400_000, 500_000];
  const rss = steps.map((edges) => {
    sh(`/job/storm 25 2000 ${edges}`);
    return residentMiB(pid);
  });
  printTable(["edges", "10,000", "100,000", "500,000", "1,000,000"], [["RSS, MiB", ...rss]]);
}
