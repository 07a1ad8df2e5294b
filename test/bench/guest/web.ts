// The light switch, while the web panel streams each of its changes.
import assert from "node:assert/strict";
import { sh, sleep } from "../../system/guest/board.ts";
import { mainPid } from "../../system/guest/installed.ts";
import { LIGHTSWITCH, pressMicros, printTable, residentMiB, restartWith, summarise, whileRunning } from "./probes.ts";

const STREAMS = 50;
/** Enough for the stalled client to be cut off. */
const EDGES = 4000;

async function measure(title) {
  await pressMicros(200);
  const { median, p99, worst } = summarise(await pressMicros(EDGES));
  return [title, median, p99, worst, residentMiB(mainPid())];
}

export async function web() {
  // Small buffers, so that the kernel does not hide the stall.
  for (const buffer of ["tcp_rmem", "tcp_wmem"]) sh(`echo 4096 16384 32768 >/proc/sys/net/ipv4/${buffer}`);
  restartWith(LIGHTSWITCH);
  const rows = [await measure("no `[web]`")];
  restartWith(`${LIGHTSWITCH}[web]\n`);
  const token = sh("homewire web add-bearer bench 2>/dev/null");
  rows.push(await measure("`[web]`, no stream"));

  // The clients stand for other computers, so they get the one core only while it is idle.
  const listeners = ["--idle", "0", "node", "/job/tree/test/bench/listeners.cjs", token, STREAMS];
  await whileRunning("chrt", listeners, async () => {
    await sleep(3000);
    rows.push(await measure(`${STREAMS} streams, one stalled`));
    const reply = await fetch("http://127.0.0.1:8080/metrics", { headers: { authorization: `Bearer ${token}` } });
    assert.match(await reply.text(), new RegExp(`homewire_streams ${STREAMS - 1}\n[^]*dropped_total 1\n`));
  });
  printTable(["web panel", "median, µs", "99th percentile", "worst", "RSS, MiB"], rows);
}
