// What the benchmark reads off a process on the board.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { readdirSync } from "node:fs";
import { read, sh, sleep, startTrace, writesTo } from "../../system/guest/board.ts";
import { configFile } from "../../system/guest/installed.ts";
import { percentile } from "../statistics.ts";

const WIRING = "[button.a]\npin = 25\ndebounce = 0\n[light.a]\npin = 12\n";
export const LIGHTSWITCH = `${WIRING}[lightswitch.a]\nbutton = a\nlight = a\n`;
export const FOLLOW = `${WIRING}[follow.a]\nsource = button.a\noutput = light.a\n`;

export const residentMiB = (pid) => Number(/VmRSS:\s+(\d+)/.exec(read(`/proc/${pid}/status`))[1]) / 1024;

export function overThreads(pid, count) {
  return readdirSync(`/proc/${pid}/task`).reduce((sum, task) => sum + count(`/proc/${pid}/task/${task}`), 0);
}

/** Starts the installed service afresh, and returns as soon as systemd calls it started. */
export function restartWith(config) {
  sh(`cp ${configFile("bench.ini", config)} /etc/homewire/homewire.ini; systemctl restart homewire`);
}

/** For each press, the microseconds from just before the input's level is changed to the kernel's writing of the output. */
export async function pressMicros(edges, meanwhile = () => undefined) {
  startTrace();
  const output = spawn("/job/finger", [edges]).stdout.toArray();
  await meanwhile();
  const presses = (await output).join("").trim().split("\n");
  const writes = writesTo(12).map(({ ms }) => ms * 1000);
  assert.ok([1, 2].includes(writes.length / presses.length), `${writes.length} writes for ${presses.length} presses`);
  return presses.map((ns, index) => writes[(index * writes.length) / presses.length] - ns / 1000);
}

export function summarise(micros) {
  const [median, p99, worst] = [0.5, 0.99, 1].map((share) => percentile(micros, share));
  return { median, p99, worst, first: micros[0] };
}

export async function whileRunning(command, words, look) {
  const child = spawn(command, words, { stdio: ["ignore", "ignore", "inherit"] });
  await sleep(2000);
  const result = await look(child.pid);
  child.kill();
  await sleep(500);
  return result;
}

export const bareNodeMiB = () => whileRunning("node", ["-e", "setInterval(() => {}, 1e6)"], residentMiB);

/** From systemd's starting of the process to its hearing READY, at which it starts ExecStartPost. */
export function startMs() {
  const startOf = (step) => {
    const unit = "org.freedesktop.systemd1 /org/freedesktop/systemd1/unit/homewire_2eservice";
    return JSON.parse(sh(`busctl --json=short get-property ${unit} org.freedesktop.systemd1.Service ${step}`))
      .data[0][4];
  };
  return (startOf("ExecStartPost") - startOf("ExecStart")) / 1000;
}

/** Prints a Markdown table. Numbers get three digits or more. */
export function printTable(titles, rows) {
  const cell = (value) => (typeof value === "number" ? value.toFixed(value >= 100 ? 0 : value >= 10 ? 1 : 2) : value);
  const lines = [titles, titles.map(() => "---"), ...rows].map((row) => `| ${row.map(cell).join(" | ")} |`);
  console.log(`${lines.join("\n")}\n`);
}
