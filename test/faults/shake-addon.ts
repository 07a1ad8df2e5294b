// Usage: shake ADDON CALLS. Calls all of the addon at random, with released handles too, and from within its reports.
import { writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { dice } from "./campaign.ts";

const CHIP = "/dev/null";
const { between, pick } = dice();
const native = { exports: {} };
process.dlopen(native, process.argv[2]);
const addon = native.exports;
const seen = { reports: new Set(), refusals: 0 };

const now = () => Number(process.hrtime.bigint() / 1000n);
const duty = () => pick([0, 1, 0.001, 0.3, 0.999]);
const until = () => pick([Number.POSITIVE_INFINITY, now() - 1, now() + between(0, 3000)]);

function dutyFile() {
  const path = `duty${between(0, 9)}`;
  writeFileSync(path, "");
  return path;
}

function target() {
  const line = { path: CHIP, offset: between(0, 15), consumer: "a", isOpenDrain: pick([true, false]), readsBack: true };
  return { offDuty: between(0, 1), ...pick([line, { path: dutyFile(), fullScale: 4095, periodFile: dutyFile() }]) };
}

async function shake(calls) {
  const [inputs, outputs, buses] = [[0], [0], [0]];
  let lastId = 0;
  const recent = (handles) => pick(handles.slice(-4));
  const name = () => "n".repeat(pick([0, 5, 31, 32, 200]));
  const lines = addon.openLines((type) => {
    seen.reports.add(type);
    if (between(0, 500) === 0) act();
  });
  function keep(handles, handle) {
    handles.push(handle);
    if (handles.length > 8) lines.release(handles.shift());
  }
  const acts = [
    () => keep(inputs, lines.requestInput(CHIP, between(0, 27), name(), pick(["up", "down", "none"]))),
    () => keep(inputs, lines.requestPulses(CHIP, 1, name(), "up", 2)),
    () => keep(outputs, lines.requestOutput(CHIP, 3, name(), between(0, 1), pick([0, 500_000]), between(0, 1))),
    () => keep(outputs, lines.claimPwm(dutyFile(), 1e6, between(0, 1))),
    () => between(0, 4) === 0 && keep(buses, lines.openBus(1000)),
    ...Array(4).fill(() => lines.write(recent(outputs), duty(), until())),
    () => lines.retune(recent(outputs), between(200_000, 2_000_000)),
    () => lines.read(recent(inputs)),
    () => between(0, 3) === 0 && lines.release(recent(pick([inputs, outputs, buses]))),
    () =>
      lines.tellBus(recent(buses), "watch", CHIP, name(), [
        { offset: 1, pull: "up" },
        { offset: 9, pull: "none" },
      ]),
    () => lines.tellBus(recent(buses), "add", ++lastId, duty(), until(), target()),
    () => lines.tellBus(recent(buses), "set", lastId - between(0, 2), duty(), until()),
    () => lines.tellBus(recent(buses), "remove", lastId - between(0, 5)),
    () => lines.tellBus(recent(buses), "put", dutyFile(), "1"),
    () => lines.tellBus(recent(buses), "confirm", pick([true, false])),
    () => lines.drain(),
    () => lines.probe(),
    () => [addon.chipInfo(CHIP), addon.lineInfo(CHIP, 4), addon.peek(CHIP, 5), addon.isClockSynchronised()],
    () => addon.notify(`@${name()}`, "READY=1"),
  ];
  function act() {
    try {
      pick(acts)();
    } catch (error) {
      if (!error.code && !/released|closed/.test(error.message)) throw error;
      seen.refusals++;
    }
  }
  for (let call = 0; call < calls; call++) {
    act();
    if (between(0, 9) === 0) await sleep(1);
  }
  lines.close();
  act();
}

async function main() {
  for (let left = Number(process.argv[3]); left > 0; left -= 500) await shake(500);
  // For the threads of buses, which end by themselves.
  await sleep(500);
  console.log(JSON.stringify({ ...seen, reports: [...seen.reports].sort((a, b) => a - b) }));
}

main();
