// The board as a test sees it from inside: its pins, its logic analyser and its shell.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

export { sleep };

const TRACING = "/sys/kernel/tracing";
const FIRST_HEADER_GPIO = 512;

export const read = (path) => readFileSync(path, "utf8").trim();

export function attempt(command) {
  const { status, stdout } = spawnSync("bash", ["-ec", `exec 2>&1; ${command}`], {
    encoding: "utf8",
    maxBuffer: 2 ** 26,
  });
  return { status, output: stdout.trim() };
}

export function sh(command) {
  const { status, output } = attempt(command);
  assert.equal(status, 0, `${command}\n${output}`);
  return output;
}

export async function until(what, isSo, patienceMs = 30_000) {
  for (let waited = 0; !isSo(); waited += 100) {
    assert.ok(waited < patienceMs, `gave up waiting until ${what}`);
    await sleep(100);
  }
}

export function setInput(line, high) {
  writeFileSync(`/run/board/pins/${line}/pull`, high ? "pull-up" : "pull-down");
}

export const levelOf = (line) => Number(read(`/run/board/pins/${line}/value`));

/** Presses and releases a button that is wired to ground. */
export async function press(line, ms = 200) {
  setInput(line, false);
  await sleep(ms);
  setInput(line, true);
  await sleep(200);
}

/** Of all lines, or of only one. */
export function startTrace(line) {
  writeFileSync(`${TRACING}/events/gpio/filter`, line === undefined ? "0" : `gpio == ${FIRST_HEADER_GPIO + line}`);
  writeFileSync(`${TRACING}/buffer_size_kb`, "8192");
  writeFileSync(`${TRACING}/trace`, "");
  writeFileSync(`${TRACING}/events/gpio/enable`, "1");
}

/** Every read and write of a header line since `startTrace`, a request's initial level included. */
export function readTrace() {
  const pattern = /^\s*(.+)-\d+ +\[\d+\] \S+ +([\d.]+): gpio_value: (\d+) +(get|set) (\d)/gm;
  return [...read(`${TRACING}/trace`).matchAll(pattern)].map(([, task, seconds, gpio, access, level]) => ({
    task,
    ms: Number(seconds) * 1000,
    line: Number(gpio) - FIRST_HEADER_GPIO,
    access,
    level: Number(level),
  }));
}

export const writesTo = (line) => readTrace().filter((entry) => entry.line === line && entry.access === "set");

/** The duty of each whole PWM cycle in the trace. */
export function cycleDuties(line) {
  const writes = writesTo(line);
  return writes.flatMap((rise, index) => {
    const [fall, next] = writes.slice(index + 1, index + 3);
    return rise.level === 1 && next ? [(fall.ms - rise.ms) / (next.ms - rise.ms)] : [];
  });
}

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

export function assertNear(actual, expected, tolerance) {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not within ${tolerance} of ${expected}`);
}

/** What the PCA9685's registers say about a channel. */
export function pca9685Duty(channel) {
  const register = (offset) => Number(sh(`i2cget -f -y 0 0x40 ${6 + 4 * channel + offset}`));
  if (register(3) & 0x10) return 0;
  return register(1) & 0x10 ? 1 : ((register(3) & 0x0f) * 256 + register(2)) / 4096;
}
