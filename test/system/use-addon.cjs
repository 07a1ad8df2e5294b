// Calls the addon of the package that is unpacked in this folder, on fake-chip.c, and prints what came of it.
const { readFileSync, writeFileSync } = require("node:fs");
const { setTimeout: sleep } = require("node:timers/promises");

const addon = require(`${process.cwd()}/usr/lib/homewire/dist/addon-${process.arch}.node`);
const CHIP = "/dev/null";

function codeOf(act) {
  try {
    act();
  } catch (error) {
    return error.code;
  }
}

async function until(isSo) {
  while (!isSo()) await sleep(10);
}

async function main() {
  const reports = [];
  const lines = addon.openLines((type, _handle, at, detail) => reports.push({ type, at, detail }));
  const level = lines.read(lines.requestInput(CHIP, 25, "button", "up"));
  await until(() => reports.length === 1);
  lines.requestPulses(CHIP, 14, "reader", "none", 15);
  await until(() => reports.length === 2);
  lines.write(lines.requestOutput(CHIP, 12, "lamp", 1, 0, 0), 0, Infinity);

  // Only the timing thread ends this pulse.
  writeFileSync("duty", "");
  const began = Number(process.hrtime.bigint() / 1000n);
  lines.write(lines.claimPwm("duty", 1e6, 0), 1, began + 500_000);
  await until(() => readFileSync("duty", "utf8").startsWith("0\n"));
  const pulseLasted = Number(process.hrtime.bigint() / 1000n) - began >= 500_000;
  lines.close();

  const { used, consumer } = addon.lineInfo(CHIP, 4);
  const [chip, peeked] = [addon.chipInfo(CHIP), addon.peek(CHIP, 5)];
  const error = codeOf(() => addon.chipInfo("absent"));
  console.log(JSON.stringify({ chip, used, consumer, level, peeked, reports, pulseLasted, error }));
}

main();
