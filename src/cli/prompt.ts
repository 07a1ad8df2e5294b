import { createInterface } from "node:readline";
import { Declined } from "../control/control.ts";
import type { Clock } from "../engine/clock.ts";
import type { House } from "../engine/kind.ts";
import type { Sensors } from "../hardware/sensors.ts";
import type { SimulatedPort } from "../hardware/simulated.ts";
import type { Service } from "../service/service.ts";
import { ActionReader, levelFor } from "../simulate/actions.ts";
import type { Frames } from "../simulate/reader-pulses.ts";
import { BadInput } from "../text/errors.ts";
import { fold, printable, quote, suggest } from "../text/words.ts";
import { duration, HOUR, MILLISECOND, type Micros } from "../values/quantities.ts";
import { parseValue } from "../values/value-type.ts";
import { print } from "./terminal.ts";

const VERBS = [
  "click",
  "hold",
  "set",
  "pin",
  "card",
  "keys",
  "bits",
  "turn",
  "unplug",
  "plug",
  "do",
  "status",
  "help",
  "quit",
];
const CLICK = 200 * MILLISECOND;
const holdTime = duration(MILLISECOND, HOUR);

interface SimulatedWorld {
  readonly pins: SimulatedPort;
  readonly sensors: Sensors;
  readonly clock: Clock;
}

/** Lets a person work simulated pins by typing. */
export function openPrompt({ pins, sensors, clock }: SimulatedWorld, service: Service): void {
  const readers = new WeakMap<House, ActionReader>();

  /** A reload may have brought another house. */
  function reader(): ActionReader {
    const { house } = service.config;
    const found = readers.get(house) ?? new ActionReader(house);
    readers.set(house, found);
    return found;
  }

  function hold(id: string, length: Micros): void {
    const { wiring } = reader().settable(id);
    pins.setLevel(wiring.pin, levelFor(wiring, true).high);
    setTimeout(() => pins.setLevel(wiring.pin, levelFor(wiring, false).high), length / MILLISECOND);
  }

  /** Timers are too coarse for single pulses, so a frame is delivered whole as it ends, with the times that it had. */
  function send(frame: Frames[number], start: Micros): void {
    const deliver = (): void => {
      for (const { after, pin, high } of frame) pins.setLevel(pin, high, start + after);
    };
    setTimeout(deliver, (frame.at(-1)?.after ?? 0) / MILLISECOND + 2);
  }

  function perform(words: readonly string[]): void {
    const { house } = service.config;
    const [verb = "click", id = firstButtonOf(house) ?? "", length = "3s"] = words;
    if (!VERBS.includes(fold(verb))) throw new BadInput(`${quote(verb)} is no command`, suggest(fold(verb), VERBS));
    const ownVerbs: Readonly<Record<string, () => void>> = {
      click: () => hold(id, CLICK),
      hold: () => hold(id, parseValue(holdTime, length)),
      status: () => print(...statusLines(service)),
      help: () => print(...helpLines(house)),
      quit: () => service.stop("request"),
    };
    const own = ownVerbs[fold(verb)];
    const action = own ? own() : reader().read(words);
    if (action?.verb === "level") pins.setLevel(action.pin, action.high);
    if (action?.verb === "frames") for (const frame of action.frames) send(frame, clock.now());
    if (action?.verb === "plug" || action?.verb === "unplug") pins.setPlugged(action.pins, action.verb === "plug");
    if (action?.verb === "reading") sensors.set(action.id, action.value);
    if (action?.verb === "message") service.control.deliver(action.id, action.content);
    if (action?.verb === "do") service.control.do(action.id, words.slice(2));
  }

  if (process.stdin.isTTY) print(...helpLines(service.config.house));
  createInterface({ input: process.stdin, terminal: false }).on("line", (line) => {
    try {
      perform(line.split(/\s+/).filter(Boolean));
    } catch (error) {
      if (!(error instanceof BadInput || error instanceof Declined)) throw error;
      print(printable(error instanceof BadInput ? `${error.message}. ${error.fix ?? ""}` : error.message));
    }
  });
}

function statusLines({ control }: Service): string[] {
  return control.status().things.flatMap(({ id, text }) => (text === undefined ? [] : `  ${id} ${text}`));
}

function firstButtonOf({ things }: House): string | undefined {
  return things.find(({ kind }) => kind.lineStates?.momentary)?.id;
}

function helpLines(house: House): string[] {
  const button = firstButtonOf(house);
  const input = house.things.findLast(({ kind }) => kind.lineStates);
  const reader = house.things.find(({ kind }) => kind.readsPulses);
  const sensor = house.things.find(({ kind }) => kind.measure === "value");
  const output = house.things.find(({ kind }) => kind.commands);
  const examples = [
    button && ["Enter", `clicks ${button}; click ID clicks another`],
    button && [`hold ${button} 3s`, "holds it down"],
    input && [`set ${input.id} ${input.kind.lineStates?.active}`, "changes an input"],
    sensor && [`set ${sensor.id} 31.5`, "changes a sensor, from its next reading on"],
    reader && [`card ${reader.id} A1EEB099`, "shows a card"],
    reader && [`keys ${reader.id} 1234#`, "types a code"],
    output && [`do ${output.id} toggle`, "commands an output"],
    ["status", "shows everything"],
    ["quit", "stops, as Ctrl-C does"],
  ].filter((row) => Array.isArray(row));
  const width = Math.max(...examples.map(([words = ""]) => words.length));
  return [
    "",
    "The pins are simulated. Type:",
    ...examples.map(([words = "", effect]) => `  ${words.padEnd(width)}  ${effect}`),
    "",
  ];
}
