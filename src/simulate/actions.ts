import { moment } from "../calendar/moment.ts";
import { linkerFor } from "../config/references.ts";
import { type Command, parseCommand } from "../engine/command.ts";
import {
  type House,
  type InputWiring,
  inputsOf,
  type Kind,
  type Linker,
  outputsOf,
  pinsOf,
  type Thing,
} from "../engine/kind.ts";
import { encoderOptions } from "../inputs/encoder.ts";
import { keypadOptions } from "../inputs/keypad/options.ts";
import { isRemote } from "../inputs/remote/options.ts";
import { readTidings } from "../inputs/remote/tidings.ts";
import { BadInput } from "../text/errors.ts";
import { fold, quote, suggest } from "../text/words.ts";
import { choice } from "../values/keywords.ts";
import { formatPin, type Pin, pin as pinType } from "../values/pin.ts";
import { type Fraction, measure, percent } from "../values/quantities.ts";
import { parseValue } from "../values/value-type.ts";
import { Knobs, keyPresses } from "./finger.ts";
import { type Frames, readerPulses } from "./reader-pulses.ts";
import { REPLAY_VERBS, type ReplayAction, readReplayAction } from "./replay-actions.ts";

export interface LevelAction {
  readonly verb: "level";
  readonly pin: Pin;
  readonly high: boolean;
}

export interface CommandAction {
  readonly verb: "do";
  readonly id: string;
  readonly command: Command;
}

export type Expectation =
  | { readonly verb: "expect_pin"; readonly pin: Pin; readonly duty: Fraction }
  | {
      readonly verb: "expect_thing";
      readonly detail?: string;
      readonly id: string;
      readonly state: string | undefined;
      readonly number:
        | { readonly of: "level" | "value"; readonly amount: number; readonly tolerance: number }
        | undefined;
    };

export type Action =
  | LevelAction
  | CommandAction
  | Expectation
  | ReplayAction
  | { readonly verb: "frames"; readonly frames: Frames }
  | { readonly verb: "plug" | "unplug"; readonly pins: readonly Pin[] }
  | { readonly verb: "clock"; readonly epochMs: number | undefined }
  | { readonly verb: "reading"; readonly id: string; readonly value: number | undefined }
  | { readonly verb: "wait" }
  | { readonly verb: "kill" | "start" | "restart" };

export const DUTY_TOLERANCE: Fraction = 0.001;

const USAGE = {
  pin: "pin PIN high|low",
  set: "set ID STATE",
  bits: "bits ID 0101",
  card: "card ID A1EEB099, or card ID FACILITY:NUMBER [BITS]",
  keys: "keys ID 1234#",
  turn: "turn ID 3, or turn ID -3",
  unplug: "unplug chip.NAME",
  plug: "plug chip.NAME",
  do: "do ID COMMAND",
  expect: "expect ID STATE, expect ID 40%, expect ID shows TEXT, or expect pin PIN high|low|6.25%",
  clock: "clock 2026-03-29T01:55:00+01:00, or clock unsynced",
  kill: "kill alone",
  start: "start alone",
  restart: "restart alone",
  wait: "wait alone",
};
type Verb = keyof typeof USAGE;
const VERBS = Object.keys(USAGE) as Verb[];

const electricalLevel = choice("high", "low");
const anyPercent = percent();
/** The level at which an input's pin is active, or at rest. */
export function levelFor({ pin, activeLow }: InputWiring, active: boolean): LevelAction {
  return { verb: "level", pin, high: active !== activeLow };
}

/** Reads the words of a scenario line, or of a line typed at simulated pins, against one house. */
export class ActionReader {
  private readonly house: House;
  private readonly linker: Linker;
  private readonly inputPins: ReadonlySet<string>;
  private readonly outputPins: ReadonlySet<string>;
  private readonly knobs = new Knobs();

  constructor(house: House) {
    this.house = house;
    this.linker = linkerFor(house);
    this.inputPins = new Set(house.things.flatMap(inputsOf).map(({ pin }) => formatPin(pin)));
    this.outputPins = new Set(house.things.flatMap(outputsOf).map(({ pin }) => formatPin(pin)));
  }

  read([written = "", ...words]: readonly string[]): Action {
    const replayVerb = REPLAY_VERBS.find((known) => known === fold(written));
    if (replayVerb)
      return readReplayAction(replayVerb, words, (id) => this.house.get(id)?.id ?? this.thing(id, () => true).id);
    const verb = VERBS.find((known) => known === fold(written));
    if (!verb) throw new BadInput(`${quote(written)} is no verb`, suggest(fold(written), VERBS));
    const [first = "", second = "", third = ""] = words;
    const needs = (fewest: number, most: number = fewest): void => {
      if (words.length >= fewest && words.length <= most) return;
      throw new BadInput(`${verb} has the wrong number of words`, `Write ${USAGE[verb]}.`);
    };
    switch (verb) {
      case "pin":
        needs(2);
        return { verb: "level", pin: this.inputPin(first), high: parseValue(electricalLevel, second) === "high" };
      case "set":
        needs(2);
        return this.readSet(first, second);
      case "bits":
      case "card":
      case "keys": {
        needs(2, verb === "card" ? 3 : 2);
        const reader = this.thing(first, (kind) => (verb === "keys" ? kind.carriesCodes : kind.readsPulses) === true);
        const keypad = verb === "keys" ? this.house.getAs(keypadOptions, reader.id) : undefined;
        if (keypad) return { verb: "frames", frames: keyPresses(second, keypad.options) };
        if (!reader.kind.readsPulses) throw new BadInput(`${reader.id} is no reader`, "Name a wiegand.");
        return { verb: "frames", frames: readerPulses(verb, reader, words.slice(1), this.house) };
      }
      case "turn": {
        needs(2);
        const { id } = this.thing(first, ({ options }) => options === encoderOptions);
        const knob = this.house.getAs(encoderOptions, id);
        if (!knob) throw new BadInput(`${id} does not turn`, "Name an encoder.");
        return { verb: "frames", frames: this.knobs.turn(knob, second) };
      }
      case "plug":
      case "unplug":
        needs(1);
        return { verb, pins: this.pinsBehind(fold(first)) };
      case "do": {
        needs(2, Number.POSITIVE_INFINITY);
        const { id, kind } = this.thing(first, ({ commands = {} }) => Object.hasOwn(commands, fold(second)));
        return { verb, id, command: parseCommand(id, kind.commands ?? {}, words.slice(1)) };
      }
      case "expect":
        if (fold(second) === "shows") {
          const { id } = this.thing(first, ({ role }) => role === "output");
          return { verb: "expect_thing", id, state: undefined, number: undefined, detail: words.slice(2).join(" ") };
        }
        needs(fold(first) === "pin" ? 3 : 2, 3);
        return fold(first) === "pin" ? this.expectPin(second, third) : this.expectThing(first, words.slice(1));
      case "clock":
        needs(1);
        return { verb, epochMs: readWallTime(first) };
      default:
        needs(0);
        return { verb };
    }
  }

  /** An input with one line, and the states that its levels stand for. */
  settable(written: string): { wiring: InputWiring; states: NonNullable<Thing["kind"]["lineStates"]> } {
    const thing = this.thing(written, ({ lineStates }) => lineStates !== undefined);
    const [wiring] = inputsOf(thing);
    const states = thing.kind.lineStates;
    if (!wiring || !states) throw new BadInput(`${thing.id} is no input`, "Use do to command an output.");
    return { wiring, states };
  }

  private thing(written: string, fits: (kind: Kind) => boolean): Thing {
    return this.house.get(this.linker(written, fits).id) as Thing;
  }

  private readSet(written: string, word: string): Action {
    const fits = ({ lineStates, measure }: Kind): boolean =>
      lineStates ? [lineStates.active, lineStates.rest].includes(fold(word)) : measure === "value";
    const { id, kind } = this.thing(written, (each) => fits(each) || isRemote(each));
    if (isRemote(kind)) return { verb: "message", id, content: readTidings(kind, word) };
    if (kind.measure === "value")
      return { verb: "reading", id, value: fold(word) === "failed" ? undefined : parseValue(measure, word) };
    const { wiring, states } = this.settable(id);
    return levelFor(wiring, parseValue(choice(states.active, states.rest), word) === states.active);
  }

  /** Those of a chip or, as in a recording, of one thing. */
  private pinsBehind(word: string): Pin[] {
    const [thing, all] = [this.house.get(word), this.house.things.flatMap(pinsOf)];
    const pins = thing ? pinsOf(thing) : all.filter(({ chip }) => chip === word.replace(/^chip\./, ""));
    if (pins.length > 0) return pins;
    const chips = [...new Set(all.flatMap(({ chip }) => (chip ? `chip.${chip}` : [])))];
    throw new BadInput(
      `no pin is on ${quote(word)}`,
      chips.length > 0 ? suggest(word, chips) : "Name a [chip.NAME] that is in use.",
    );
  }

  private usedPin(written: string): Pin {
    const pin = parseValue(pinType, written);
    if (this.inputPins.has(formatPin(pin)) || this.outputPins.has(formatPin(pin))) return pin;
    throw new BadInput(`nothing in the config uses ${formatPin(pin)}`, "Check the pin's number.");
  }

  private inputPin(written: string): Pin {
    const pin = this.usedPin(written);
    if (this.inputPins.has(formatPin(pin))) return pin;
    throw new BadInput(`${formatPin(pin)} is an output`, "Use do to command it, or expect pin to check it.");
  }

  private expectPin(pin: string, level: string): Expectation {
    const duty = /^[\d.]/.test(level) ? parseValue(anyPercent, level) : parseValue(electricalLevel, level) === "high";
    return { verb: "expect_pin", pin: this.usedPin(pin), duty: Number(duty) };
  }

  private expectThing(written: string, words: readonly string[]): Expectation {
    const numberWord = words.length === 2 || /^[\d.-]/.test(words[0] ?? "") ? words.at(-1) : undefined;
    const stateWord = numberWord === undefined || words.length === 2 ? words[0] : undefined;
    const { id, kind } = this.thing(written, ({ states = [], measure }) =>
      stateWord ? states.includes(fold(stateWord)) : measure === (numberWord?.endsWith("%") ? "level" : "value"),
    );
    if (!kind.states) throw new BadInput(`${id} has no state`, "Expect the state of what it switches.");
    const state = stateWord && parseValue(choice(...kind.states), stateWord);
    if (!numberWord) return { verb: "expect_thing", id, state, number: undefined };
    if (!kind.measure) throw new BadInput(`${id} has no level`, suggest(numberWord, kind.states));
    // A number is taken as rounded, so that 33% matches a third.
    const halfDigit = 0.5 / 10 ** (/\.(\d*)/.exec(numberWord)?.[1]?.length ?? 0);
    const number =
      kind.measure === "level"
        ? {
            of: kind.measure,
            amount: parseValue(anyPercent, numberWord),
            tolerance: Math.max(DUTY_TOLERANCE, halfDigit / 100),
          }
        : { of: kind.measure, amount: parseValue(measure, numberWord), tolerance: Math.min(halfDigit, 0.05) };
    return { verb: "expect_thing", id, state, number };
  }
}

function readWallTime(written: string): number | undefined {
  if (fold(written) === "unsynced") return undefined;
  const { ms, hasZone } = moment.schema().safeParse(written).data ?? {};
  if (hasZone) return ms;
  throw new BadInput(`${quote(written)} is no date and time with a zone`, `Write ${USAGE.clock}.`);
}
