import type { Clock } from "../engine/clock.ts";
import type { House } from "../engine/kind.ts";
import type { Sensors } from "../hardware/sensors.ts";
import type { SimulatedPort } from "../hardware/simulated.ts";
import { sensorOptions } from "../inputs/sensor/index.ts";
import { ActionReader, levelFor } from "../simulate/actions.ts";
import type { Frames } from "../simulate/reader-pulses.ts";
import { BadInput } from "../text/errors.ts";
import { fold, quote, suggest } from "../text/words.ts";
import { duration, HOUR, MILLISECOND, type Micros } from "../values/quantities.ts";
import { parseValue } from "../values/value-type.ts";
import type { Control } from "./control.ts";

export const BENCH_VERBS: readonly string[] = "click hold set pin card keys bits turn unplug plug do".split(" ");
const CLICK = 200 * MILLISECOND;

export interface SimulatedWorld {
  readonly pins: SimulatedPort;
  readonly sensors: Sensors;
  readonly clock: Clock;
}

/** Works the simulated pins of a running house, in real time, for the terminal and the web panel. */
export class Bench {
  private readonly world: SimulatedWorld;
  private readonly control: Control;
  private readonly readers = new WeakMap<House, ActionReader>();

  constructor(world: SimulatedWorld, control: Control) {
    this.world = world;
    this.control = control;
  }

  /** The words of a scenario line, or `click ID` or `hold ID 3s`. Throws BadInput. */
  perform(words: readonly string[], sender?: string): void {
    const [written = "", id = "", length = "3s"] = words;
    const verb = fold(written);
    if (!BENCH_VERBS.includes(verb)) throw new BadInput(`${quote(written)} is no command`, suggest(verb, BENCH_VERBS));
    if (verb === "click" || verb === "hold") {
      this.hold(id, verb === "click" ? CLICK : parseValue(duration(MILLISECOND, HOUR), length));
      return;
    }
    const { pins, clock } = this.world;
    const action = this.reader().read(words);
    if (action.verb === "level") pins.setLevel(action.pin, action.high);
    if (action.verb === "frames") for (const frame of action.frames) this.send(frame, clock.now());
    if (action.verb === "plug" || action.verb === "unplug") pins.setPlugged(action.pins, action.verb === "plug");
    if (action.verb === "reading") this.setReading(action.id, action.value);
    if (action.verb === "message") this.control.deliver(action.id, action.content);
    if (action.verb === "do") this.control.do(action.id, words.slice(2), sender);
  }

  /** A reload may have brought another house. */
  private reader(): ActionReader {
    const { house } = this.control.config;
    const found = this.readers.get(house) ?? new ActionReader(house);
    this.readers.set(house, found);
    return found;
  }

  private hold(id: string, length: Micros): void {
    const { wiring } = this.reader().settable(id);
    const set = (active: boolean): void => this.world.pins.setLevel(wiring.pin, levelFor(wiring, active).high);
    set(true);
    setTimeout(set, length / MILLISECOND, false);
  }

  /** Timers are too coarse for single pulses, so a frame is delivered whole as it ends, with the times that it had. */
  private send(frame: Frames[number], start: Micros): void {
    const deliver = (): void => {
      for (const { after, pin, high } of frame) this.world.pins.setLevel(pin, high, start + after);
    };
    setTimeout(deliver, (frame.at(-1)?.after ?? 0) / MILLISECOND + 2);
  }

  /** With a reading out of turn, since nobody wants to wait for the next. */
  private setReading(id: string, value: number | undefined): void {
    const { sensors } = this.world;
    sensors.set(id, value);
    const source = this.control.config.house.getAs(sensorOptions, id)?.options.source;
    if (!source) return;
    const question = { id, source };
    const cause = { type: "timer", name: "read" } as const;
    sensors.answer(question, (answer) => this.control.give(id, { type: "answer", question, answer, cause }));
  }
}
