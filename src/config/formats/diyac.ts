import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { KEYS } from "../../inputs/code-entry.ts";
import type { Report } from "../../text/report.ts";
import { fold, quote } from "../../text/words.ts";
import { choice } from "../../values/keywords.ts";
import { decimal, wholeNumber } from "../../values/quantities.ts";
import type { Document, Entry, Section } from "../document.ts";
import { diyacLogEntries } from "./diyac-logging.ts";
import { PCB_PINS, PIN_NAMES, type PinName, REQUIRED_PINS } from "./diyac-pins.ts";
import { DiyacSettings } from "./diyac-settings.ts";
import { type JsonTree, propertiesOf } from "./json-tree.ts";

/** Reads DIYAC's settings.json into the sections that do the same. */

const TELLTALE_KEYS = ["pindef", "allowedtokens", "inputhandling", "outputhandling"];

type Pins = Partial<Record<PinName, number | undefined>>;

export function looksLikeDiyac(tree: JsonTree): boolean {
  return propertiesOf(tree, tree.root).some(({ key }) => TELLTALE_KEYS.includes(fold(key)));
}

function readPins(settings: DiyacSettings): Pins {
  const errorsBefore = settings.report.errors;
  const table = PCB_PINS.get(settings.read("pinDef.pcbVersion", choice(...PCB_PINS.keys())) ?? "");
  const pins: Pins = {};
  for (const [index, name] of PIN_NAMES.entries()) {
    pins[name] = settings.find(`pinDef.${name}`) ? settings.read(`pinDef.${name}`, wholeNumber(0, 27)) : table?.[index];
  }
  for (const name of settings.report.errors > errorsBefore
    ? []
    : REQUIRED_PINS.filter((each) => pins[each] === undefined)) {
    settings.report.error(
      settings.lineOf(`pinDef.${name}`),
      `the pin ${name} is missing`,
      "Give it in pinDef, or a pcbVersion.",
    );
  }
  return pins;
}

function findRoot(settings: DiyacSettings): string {
  const beside = resolve(dirname(settings.report.file));
  const root = settings.text("root");
  if (!root) return beside;
  if (existsSync(resolve(beside, root))) return resolve(beside, root);
  settings.note("root", `the root ${quote(root)} does not exist, so files are looked for beside this one`);
  return beside;
}

function seconds(settings: DiyacSettings, path: string, key: string, fallback?: number): Entry[] {
  const amount = settings.read(path, decimal(0, 31_536_000)) ?? fallback;
  return settings.entry(path, key, amount === undefined ? undefined : `${amount}s`);
}

function readerEntries(settings: DiyacSettings): Entry[] {
  const path = "inputHandling.delimiter";
  const written = settings.text(path) ?? "#";
  const delimiter = [...KEYS].includes(written) ? written : "none";
  if (delimiter === "none")
    settings.report.warning(settings.lineOf(path), "the delimiter is no key, so no code can be entered", "Use # or *.");
  settings.note("pinDef", "a card with bad parity is accepted as before, but now with a warning");
  return [
    ...settings.entry("pinDef", "frames", "4, 26, 34"),
    ...settings.entry("pinDef", "parity", "warn"),
    ...["code_start", "code_end"].flatMap((key) => settings.entry(path, key, delimiter)),
    ...settings.entry(path, "code_clear", "none"),
    ...seconds(settings, "inputHandling.timeout", "code_timeout"),
  ];
}

function accessEntries(settings: DiyacSettings, root: string): Entry[] {
  const tokens = settings.text("allowedTokens.path");
  const attempts = "inputHandling.bruteforceThresholdAttempts";
  const lengthKey = settings.find("__wiegandLength") ? "__wiegandLength" : "wiegandLength";
  const length = settings.text(lengthKey) ?? "34";
  if (length !== "26" && length !== "34")
    settings.report.warning(settings.lineOf(lengthKey), `${lengthKey} counts as 34`, "Use 26 or 34.");
  if (length === "26")
    settings.note(
      lengthKey,
      "with 26 bits, tokens of 8 digits also match by their first 6; DIYAC ignored wiegandLength",
    );
  settings.note("inputHandling", "a lockout outlasts a restart, and 50 wrong codes in a day block codes but not cards");
  return [
    ...settings.entry("allowedTokens.path", "tokens", tokens && resolve(root, tokens)),
    ...settings.entry(attempts, "lockout_attempts", settings.read(attempts, wholeNumber(1, 1000))),
    ...seconds(settings, "inputHandling.bruteforceThresholdTime", "lockout_window"),
    ...seconds(settings, "inputHandling.lockoutTime", "lockout_time"),
    ...seconds(settings, "inputHandling.overspeedThresholdTime", "min_key_interval", 0.1),
    ...settings.entry(lengthKey, "short_cards", length === "26" ? "yes" : undefined),
  ];
}

function noteDifferences(settings: DiyacSettings, pins: Pins): void {
  const openTime = settings.text("outputHandling.doorOpenTime");
  if (openTime !== undefined && Number(openTime) !== 5) {
    settings.note(
      "outputHandling.doorOpenTime",
      `doorOpenTime is honoured, so the door opens for ${openTime} s; DIYAC always took 5 s`,
    );
  }
  if (pins.exitButton !== undefined) {
    const advice =
      "To use it, give the door an exit_button in the installed config, or in what homewire import prints.";
    settings.note(
      "pinDef.exitButton",
      `the exitButton on GPIO${pins.exitButton} is left unwired, since its pin may float`,
      advice,
    );
  }
  if (pins.doorbellCc !== undefined) {
    settings.note("pinDef.doorbellCc", "doorbellCc idles high from the start; DIYAC held it low until the first ring");
  }
}

export function readDiyac(tree: JsonTree, report: Report): Document {
  const settings = new DiyacSettings(tree, report);
  const pins = readPins(settings);
  if (report.errors > 0) return [];
  const root = findRoot(settings);
  noteDifferences(settings, pins);

  const pinEntry = (name: PinName, key: string): Entry[] =>
    settings.entry(`pinDef.${name}`, key, pins[name] === undefined ? undefined : `GPIO${pins[name]}`);
  const fixed = (values: Record<string, string | undefined>): Entry[] =>
    Object.entries(values).flatMap(([key, value]) => settings.entry("pinDef", key, value));
  const section = (title: string, entries: Entry[]): Section[] => [{ title, line: settings.lineOf("pinDef"), entries }];
  const onPin = (title: string, name: PinName, values: Record<string, string> = {}): Section[] =>
    pins[name] === undefined ? [] : section(title, [...pinEntry(name, "pin"), ...fixed(values)]);
  const ifWired = (name: PinName, id: string): string | undefined => (pins[name] === undefined ? undefined : id);
  const sensorOpen = settings.read("inputHandling.doorSensorOpen", wholeNumber(0, 1)) === 0 ? "low" : "high";

  return [
    ...(pins.piActiveLed === undefined ? [] : section("service", pinEntry("piActiveLed", "heartbeat"))),
    ...section(
      "log",
      diyacLogEntries(settings, (path) => resolve(root, path)),
    ),
    ...section("access", accessEntries(settings, root)),
    ...section("wiegand.main", [
      ...pinEntry("wiegand0", "d0"),
      ...pinEntry("wiegand1", "d1"),
      ...readerEntries(settings),
    ]),
    ...onPin("strike.main", "doorStrike"),
    ...onPin("light.main", "readerLed", { active: "low" }),
    ...onPin("buzzer.main", "readerBuzz", { active: "low" }),
    ...onPin("contact.main", "doorSensor", { active: sensorOpen }),
    ...section("door.main", [
      ...fixed({ reader: "wiegand.main", strike: "strike.main", led: ifWired("readerLed", "light.main") }),
      ...seconds(settings, "outputHandling.doorOpenTime", "unlock_time"),
      ...fixed({ denied_pattern: "none", locked_out_pattern: "none" }),
    ]),
    ...onPin("button.main", "doorbellButton", { debounce: "100ms" }),
    ...onPin("relay.bell", "doorbell12"),
    ...onPin("relay.bell_cc", "doorbellCc", { active: "low" }),
    ...section(
      "doorbell.main",
      fixed({ button: "button.main", output: `relay.bell${ifWired("doorbellCc", ", relay.bell_cc") ?? ""}` }),
    ),
    ...onPin("light.spare", "spareLed"),
  ];
}
