// What the example house writes in a day of family life.
import { statSync, watch } from "node:fs";
import { press, read, setInput, sh, sleep } from "../../system/guest/board.ts";
import { logFromNow } from "../../system/guest/installed.ts";
import { cardFrame, sendFrames } from "../../system/guest/reader.ts";
import { printTable, restartWith } from "./probes.ts";

const STATE = "/var/lib/homewire";
const HOUR_MS = 3_600_000;

async function pass(line, ms) {
  setInput(line, true);
  await sleep(ms);
  setInput(line, false);
  await sleep(10_000);
}

/** Once in each of 16 waking hours: someone comes and goes, dims the hall, moves the blind and is seen five times. */
async function hour() {
  sendFrames([cardFrame(7, 1)]);
  await pass(27, 3000);
  for (const ms of [200, 1500, 200]) await press(25, ms);
  for (let walk = 0; walk < 5; walk++) await pass(10, 5000);
  await press(7);
  await press(22);
  await pass(27, 3000);
}

export async function day() {
  sh(
    `echo '[{"user":"owner","facility":7,"number":1}]' >/etc/homewire/front-door.tokens.json; rm -f ${STATE}/*; /job/sync-clock`,
  );
  restartWith(read("/job/tree/config/house.ini").replace(/w1:\S+/, "hwmon:lm75/temp1"));
  for (const line of [6, 10, 27]) setInput(line, false);
  await sleep(60_000);
  const log = logFromNow();
  const saves = [];
  const watcher = watch(STATE, (_, name) => name === "state.json.previous" && saves.push(name));
  for (let index = 0; index < 24; index++) await Promise.all([index < 16 && hour(), sleep(HOUR_MS)]);
  watcher.close();
  const lines = (text) => [text.split("\n").length, Buffer.byteLength(text) / 1024];
  printTable(
    ["written in a day", "writes", "KiB"],
    [
      ["state", saves.length, (saves.length * statSync(`${STATE}/state.json`).size) / 1024],
      ["audit log", ...lines(read(`${STATE}/audit.jsonl`))],
      ["text for the journal", ...lines(log())],
    ],
  );
}
