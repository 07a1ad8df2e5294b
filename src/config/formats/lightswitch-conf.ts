import { BadInput } from "../../text/errors.ts";
import type { Report } from "../../text/report.ts";
import { didYouMean, fold, quote } from "../../text/words.ts";
import { choice } from "../../values/keywords.ts";
import { decimal, wholeNumber } from "../../values/quantities.ts";
import { parseValue, type ValueType } from "../../values/value-type.ts";
import type { Document, Entry } from "../document.ts";
import { interpolate, readSections, type Setting } from "./config-parser.ts";
import { iniLines } from "./ini-lines.ts";

/** Reads the conf file of raspi-gpio-lightswitch into the sections that do the same. */

const USAGE = {
  Button: "PIN,up|dn|upex|dnex,press|release|press_release|release_press[,BOUNCE_MS]",
  Light: "PIN[,EXPONENT]",
  Dim: "0, or 1[,LEVELS[,up|dn]], or 2[,LEVELS[,up|dn[,HOLD_SECONDS]]]",
};
type Key = keyof typeof USAGE;

const PULLS = {
  up: { pull: "up", active: "low" },
  dn: { pull: "down", active: "high" },
  upex: { pull: "none", active: "low" },
  dnex: { pull: "none", active: "high" },
};
const DIM_MODES = [
  { dim: "none", mostFields: 1 },
  { dim: "cycle", mostFields: 3 },
  { dim: "hold", mostFields: 4 },
] as const;

export function looksLikeLightswitchConf(source: string): boolean {
  for (const line of iniLines(source)) if (line.type === "header" && fold(line.title) === "gpio") return true;
  return false;
}

/** The comma-separated fields of one key. A field that cannot be read is reported and comes out undefined. */
class Fields {
  readonly line: number;
  private readonly key: Key;
  private readonly texts: readonly string[] | undefined;
  private readonly report: Report;

  constructor(key: Key, { value, line }: Setting, settings: ReadonlyMap<string, Setting>, report: Report) {
    this.line = line;
    this.key = key;
    this.report = report;
    this.texts = report.attempt(line, () => interpolate(value, settings).split(","));
  }

  read<T>(index: number, meaning: string, type: ValueType<T>, fallback?: string): T | undefined {
    if (!this.texts) return undefined;
    const text = this.texts[index]?.trim().replace(/^\+/, "") ?? fallback;
    return this.report.attempt(this.line, () => {
      if (!text) throw new BadInput(`${this.key} lacks its ${meaning}`, this.usage);
      return parseValue(type, text, `the ${meaning} of ${this.key} is ${quote(text)}`);
    });
  }

  has(index: number): boolean {
    return this.texts?.[index] !== undefined;
  }

  text(index: number): string {
    return this.texts?.[index]?.trim() ?? "";
  }

  limitTo(most: number): void {
    if (this.has(most)) this.report.error(this.line, `${this.key} has too many fields`, this.usage);
  }

  entry(key: string, value: string | number | undefined, prefix: string = "", unit: string = ""): Entry {
    return { key, value: value === undefined ? undefined : `${prefix}${value}${unit}`, line: this.line };
  }

  private get usage(): string {
    return `Write ${this.key} = ${USAGE[this.key]}.`;
  }
}

function pinEntry(fields: Fields): Entry {
  return fields.entry("pin", fields.read(0, "pin", wholeNumber(0, 27)), "GPIO");
}

function buttonEntries(button: Fields): Entry[] {
  button.limitTo(4);
  const pull = button.read(1, "pull", choice("up", "dn", "upex", "dnex"));
  return [
    pinEntry(button),
    ...Object.entries(PULLS[pull ?? "up"]).map(([key, value]) => button.entry(key, value)),
    button.entry("debounce", button.read(3, "bounce time in ms", wholeNumber(0, 60_000), "100"), "", "ms"),
  ];
}

function lightEntries(light: Fields, dims: boolean): Entry[] {
  light.limitTo(2);
  const gamma = light.read(1, "exponent", decimal(1, 100), "1");
  return [pinEntry(light), ...(dims ? [light.entry("pwm", "auto"), light.entry("gamma", gamma)] : [])];
}

function readLevels(dim: Fields, report: Report): number | undefined {
  if (!/^(-\d+|\+?0*[01])$/.test(dim.text(1))) return dim.read(1, "number of levels", wholeNumber(2, 1000), "3");
  report.warning(dim.line, `Dim asks for ${dim.text(1)} levels, and gets 3 as it always has`, "Write 2 or more.");
  return 3;
}

function dimEntries(dim: Fields, report: Report): Entry[] {
  const mode = DIM_MODES[dim.read(0, "mode", wholeNumber(0, 2)) ?? -1];
  if (!mode) return [];
  dim.limitTo(mode.mostFields);
  if (mode.dim === "none") return [];
  const direction = dim.read(2, "direction", choice("up", "dn"), "up");
  const entries = [
    dim.entry("dim", mode.dim),
    dim.entry("levels", readLevels(dim, report)),
    dim.entry("direction", direction === "dn" ? "down" : direction),
  ];
  if (mode.dim === "cycle") return entries;
  return [...entries, dim.entry("hold", dim.read(3, "hold time in s", decimal(0.01, 3600), "1.5"), "", "s")];
}

export function readLightswitchConf(source: string, report: Report): Document {
  const sections = readSections(source, report);
  const gpio = sections.get("gpio");
  const settings = new Map([...(sections.get("default")?.settings ?? []), ...(gpio?.settings ?? [])]);
  for (const [title, { line }] of sections) {
    if (title === "gpio" || title === "default") continue;
    const message = `${quote(`[${title}]`)} is ignored, as this is a raspi-gpio-lightswitch file`;
    report.warning(line, message, "To add things, convert it with homewire import.");
  }
  const known = Object.keys(USAGE).map(fold);
  for (const [key, { line }] of gpio?.settings ?? []) {
    if (!known.includes(key)) report.warning(line, `${quote(key)} is ignored`, didYouMean(key, known));
  }

  const fieldsOf = (key: Key): Fields | undefined => {
    const setting = settings.get(fold(key));
    if (!setting && key !== "Dim") report.error(gpio?.line, `${key} is missing`, `Add ${key} = ${USAGE[key]}.`);
    return setting && new Fields(key, setting, settings, report);
  };
  const [button, light, dim] = [fieldsOf("Button"), fieldsOf("Light"), fieldsOf("Dim")];
  if (!button || !light) return [];
  const dimming = dim ? dimEntries(dim, report) : [];
  const trigger = button.read(2, "event", choice("press", "release", "press_release", "release_press"));
  const links = [button.entry("button", "button.main"), light.entry("light", "light.main")];
  return [
    { title: "button.main", line: button.line, entries: buttonEntries(button) },
    { title: "light.main", line: light.line, entries: lightEntries(light, dimming.length > 0) },
    { title: "lightswitch.main", line: button.line, entries: [...links, button.entry("trigger", trigger), ...dimming] },
  ];
}
