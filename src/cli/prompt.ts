import { createInterface } from "node:readline";
import { BENCH_VERBS, type Bench } from "../control/bench.ts";
import { Declined } from "../control/control.ts";
import type { House } from "../engine/kind.ts";
import type { Service } from "../service/service.ts";
import { BadInput } from "../text/errors.ts";
import { fold, printable, quote, suggest } from "../text/words.ts";
import { print } from "./terminal.ts";

const VERBS = [...BENCH_VERBS, "status", "help", "quit"];

/** Lets a person work simulated pins by typing. */
export function openPrompt(bench: Bench, service: Service): void {
  function perform(words: readonly string[]): void {
    const { house } = service.config;
    const [verb = "click", id = firstButtonOf(house) ?? "", ...rest] = words;
    if (!VERBS.includes(fold(verb))) throw new BadInput(`${quote(verb)} is no command`, suggest(fold(verb), VERBS));
    if (fold(verb) === "status") print(...statusLines(service));
    else if (fold(verb) === "help") print(...helpLines(house));
    else if (fold(verb) === "quit") service.stop("request");
    else bench.perform(["click", "hold"].includes(fold(verb)) ? [verb, id, ...rest] : words);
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
  const keypad = house.things.find(({ kind }) => kind.carriesCodes);
  const knob = house.things.find(({ kind }) => kind.events?.clockwise);
  const sensor = house.things.find(({ kind }) => kind.measure === "value");
  const output = house.things.find(({ kind }) => kind.commands);
  const examples = [
    button && ["Enter", `clicks ${button}; click ID clicks another`],
    button && [`hold ${button} 3s`, "holds it down"],
    input && [`set ${input.id} ${input.kind.lineStates?.active}`, "changes an input"],
    sensor && [`set ${sensor.id} 31.5`, "changes a sensor"],
    reader && [`card ${reader.id} A1EEB099`, "shows a card"],
    keypad && [`keys ${keypad.id} 1234#`, "types a code"],
    knob && [`turn ${knob.id} -3`, "turns a knob"],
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
