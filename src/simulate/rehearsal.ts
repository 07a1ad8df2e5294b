import { type House, inputsOf } from "../engine/kind.ts";
import type { Answerer } from "../engine/oracle.ts";
import { createRunner } from "../engine/runner.ts";
import { SimulatedPort } from "../hardware/simulated.ts";
import { MILLISECOND, type Micros } from "../values/quantities.ts";
import { restInputs, unanswering } from "./simulation.ts";
import { VirtualClock } from "./virtual-clock.ts";

/** Enough for V8 to have compiled the edge path to machine code. */
const PRESSES = 40;
const PAUSE = 400 * MILLISECOND;

/**
 * Works a copy of the house on simulated pins, so that the first real press does not wait for the compiler.
 * Nothing comes of it: the copy has no observer, and its questions reach no oracle.
 */
export function rehearse(house: House, now: Micros, oracles: readonly Answerer[]): void {
  try {
    pressInTurn(house, now, oracles);
  } catch {
    // A fault that only made-up presses bring out must not keep the real house from starting.
  }
}

function pressInTurn(house: House, now: Micros, oracles: readonly Answerer[]): void {
  const pins = house.things.flatMap((thing) => (thing.kind.lineStates ? inputsOf(thing) : [])).map(({ pin }) => pin);
  if (pins.length === 0) return;
  const clock = new VirtualClock(now);
  const port = new SimulatedPort(() => clock.now());
  restInputs(house, port);
  createRunner({ house, clock, port, memories: new Map(), oracles: unanswering(oracles), observe() {} }).start();
  for (let edge = 0; edge < 2 * PRESSES; edge++) {
    const pin = pins[Math.floor(edge / 2) % pins.length] as (typeof pins)[number];
    port.setLevel(pin, port.dutyOf(pin) === 0);
    clock.advanceTo(clock.now() + PAUSE);
  }
}
