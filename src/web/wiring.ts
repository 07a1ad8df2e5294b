import { basename } from "node:path";
import type { Config } from "../config/config.ts";
import { namedPinsOf } from "../config/named-pins.ts";
import { hasPiHeader } from "../config/pins.ts";
import { inputsOf, outputsOf, type Thing } from "../engine/kind.ts";
import type { Report } from "../text/report.ts";
import { PHYSICAL_PINS } from "../values/header.ts";
import { formatPin } from "../values/pin.ts";
import { formatFrequency } from "../values/quantities.ts";
import type { Finding, WiredPin, Wiring } from "./api-types.ts";

function howWired(thing: Thing, name: string): Pick<WiredPin, "direction" | "note"> {
  const input = inputsOf(thing).find(({ pin }) => formatPin(pin) === name);
  const output = outputsOf(thing).find(({ pin }) => formatPin(pin) === name);
  if (output?.pwm?.source === "analog") return { direction: "output", note: "analogue" };
  const notes = [
    output?.isOpenDrain && "open drain",
    input && (input.pull === "none" ? "no pull" : `pull-${input.pull}`),
    output?.pwm && `PWM ${formatFrequency(output.pwm.hertz)}`,
    (input ?? output) && `active ${(input ?? output)?.activeLow ? "low" : "high"}`,
  ];
  return { direction: input ? "input" : output && "output", note: notes.filter(Boolean).join(", ") };
}

function usesOf(thing: Thing): WiredPin[] {
  return namedPinsOf(thing).map((named) => ({ ...named, id: thing.id, ...howWired(thing, named.pin) }));
}

function findingsOf({ file, diagnostics }: Report): Finding[] {
  return diagnostics.map(({ severity, line, message, fix }) => ({
    severity,
    place: line === undefined ? basename(file) : `${basename(file)}:${line}`,
    message,
    fix,
    pins: message.match(/\bGPIO\d+/g) ?? [],
  }));
}

/** With what `homewire check` says of the config and the tokens as they were last read. */
export function describeWiring({ house, chips, report }: Config, tokenReport: Report | undefined): Wiring {
  return {
    config: basename(report.file),
    header: hasPiHeader(chips)
      ? PHYSICAL_PINS.map((line) => (typeof line === "number" ? formatPin({ line }) : line))
      : [],
    uses: house.things.flatMap(usesOf),
    findings: [report, tokenReport].flatMap((each) => (each ? findingsOf(each) : [])),
  };
}
