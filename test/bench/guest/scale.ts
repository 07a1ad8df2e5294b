// The same light switch, in houses of more and more things.
import { sh, sleep } from "../../system/guest/board.ts";
import { mainPid, property } from "../../system/guest/installed.ts";
import { LIGHTSWITCH, pressMicros, printTable, residentMiB, restartWith, startMs, summarise } from "./probes.ts";

const EDGES = 2000;
const CHIP = "/sys/kernel/config/gpio-sim/big";

function room(_, index) {
  return `[button.r${index}]\npin = big:${2 * index}\n[light.r${index}]\npin = big:${2 * index + 1}
    [lightswitch.r${index}]\nbutton = r${index}\nlight = r${index}\n`;
}

export async function scale() {
  sh(
    `mkdir -p ${CHIP}/bank0; echo 700 >${CHIP}/bank0/num_lines; printf big >${CHIP}/bank0/label; echo 1 >${CHIP}/live; udevadm settle`,
  );
  const rows = [];
  for (const rooms of [1, 33, 333]) {
    restartWith(`${LIGHTSWITCH}[chip.big]\nlabel = big\n${Array.from({ length: rooms }, room).join("")}`);
    const [ms, pid] = [startMs(), mainPid()];
    await sleep(60_000);
    const busyMicros = () => Number(property("CPUUsageNSec")) / 1000;
    const before = busyMicros();
    const { median } = summarise(await pressMicros(EDGES));
    rows.push([String(3 * rooms + 3), median, (busyMicros() - before) / EDGES, ms, residentMiB(pid)]);
  }
  printTable(["things", "median, µs", "processor time for an edge, µs", "start to READY, ms", "RSS, MiB"], rows);
}
