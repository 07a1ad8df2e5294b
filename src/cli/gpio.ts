import { setTimeout as sleep } from "node:timers/promises";
import { BURST_GAP, longestGap, suggestDebounce } from "../hardware/bounce.ts";
import { loadAddon } from "../hardware/linux/addon.ts";
import { Board } from "../hardware/linux/board.ts";
import { findChip, surveyChips, surveyConverters } from "../hardware/linux/chips.ts";
import { LinuxPort } from "../hardware/linux/linux-port.ts";
import { surveyPwmChips, surveyPwmRoutes } from "../hardware/linux/pwm-routing.ts";
import type { Chips, InputSpec, OutputLine, PwmSpec } from "../hardware/port.ts";
import { BadInput } from "../text/errors.ts";
import { count, printable } from "../text/words.ts";
import { choice } from "../values/keywords.ts";
import { type Pin, pin as pinType } from "../values/pin.ts";
import {
  DAY,
  duration,
  formatDuration,
  frequency,
  MILLISECOND,
  type Micros,
  NEVER,
  percent,
  wholeNumber,
} from "../values/quantities.ts";
import { parseValue } from "../values/value-type.ts";
import { drawHeader } from "./header-drawing.ts";
import { EXIT, print, printTable } from "./terminal.ts";

/** Commands for trying wiring before there is a config. Levels are electrical. */

export interface GpioOptions {
  readonly chip?: string;
  readonly pull?: InputSpec["pull"];
  readonly for?: string;
  readonly every?: string;
  readonly frequency?: string;
  readonly count?: string;
}

const OWNER = "gpio";
/** I²C, SPI and the serial console. A look at such a line, even to read it, would take it from its bus. */
const BUS_LINES = [0, 1, 2, 3, 7, 8, 9, 10, 11, 14, 15];
const shortTime = duration(MILLISECOND, 24 * DAY);
const word = (high: boolean): string => (high ? "high" : "low");
const chipsOf = ({ chip }: GpioOptions): Chips => ({ header: chip, named: [] });

function readPin(written: string): Pin {
  const pin = parseValue(pinType, written);
  if (pin.chip === undefined) return pin;
  throw new BadInput("chips have no names without a config", `Write ${pin.line} --chip LABEL.`);
}

/** Runs `use` until it calls `end`, --for is over or a signal comes, and then lets go of the lines. */
async function withPort(
  options: GpioOptions,
  use: (port: LinuxPort, end: () => void) => (() => void) | undefined,
): Promise<boolean> {
  const limit = options.for === undefined ? 24 * DAY : parseValue(shortTime, options.for);
  const port = new LinuxPort({
    addon: loadAddon(),
    chips: chipsOf(options),
    announce: (message) => print(printable(message)),
  });
  const ending = new AbortController();
  let wasEnded = false;
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, () => ending.abort());
  try {
    const tidy = use(port, () => {
      wasEnded = true;
      ending.abort();
    });
    await sleep(limit / MILLISECOND, undefined, { signal: ending.signal }).catch(() => undefined);
    tidy?.();
  } finally {
    port.close();
  }
  return wasEnded;
}

function drive(port: LinuxPort, pin: Pin, duty: number, pwm?: PwmSpec): OutputLine {
  return port.openOutput({ owner: OWNER, pin, offDuty: 0, pwm }, duty, NEVER);
}

function peek(pin: Pin, options: GpioOptions): boolean {
  const addon = loadAddon();
  return addon.peek(new Board("/", addon, chipsOf(options)).freeLine(pin), pin.line);
}

export function detect(): number {
  const { chips, obstacles } = surveyChips("/", loadAddon());
  const gpio = chips.map(({ path, label, lines, device = "" }) => [path, label, device, count(lines, "line")]);
  const pwm = surveyPwmChips("/").map(({ path, device, channels }) => [path, "", device, count(channels, "channel")]);
  const iio = surveyConverters("/").map(({ path, name, device }) => [path, name, device, ""]);
  if (obstacles[0] || gpio.length + pwm.length + iio.length === 0)
    throw new Error(obstacles[0] ?? "this computer has no GPIO or PWM chip");
  printTable([["CHIP", "LABEL", "DEVICE", "SIZE"], ...gpio, ...pwm, ...iio]);
  return EXIT.fine;
}

export function readAll(options: GpioOptions): number {
  const addon = loadAddon();
  const { path, lines } = findChip(undefined, chipsOf(options), surveyChips("/", addon));
  const routed = surveyPwmRoutes("/", surveyPwmChips("/"));
  const drawing = drawHeader((line) => {
    if (line >= lines) return {};
    const { used, consumer, isOutput } = addon.lineInfo(path, line);
    if (used || routed.has(line)) return { use: used ? consumer || "kernel" : "PWM" };
    return BUS_LINES.includes(line)
      ? { use: "(bus)" }
      : { use: isOutput ? "out" : "in", level: word(addon.peek(path, line)) };
  });
  print(...drawing.map(printable));
  return EXIT.fine;
}

export async function read(written: string, options: GpioOptions): Promise<number> {
  const [pin, { pull }] = [readPin(written), options];
  if (!pull) print(word(peek(pin, options)));
  // A pull needs a moment to move the line.
  else
    await withPort({ ...options, for: "5ms" }, (port) => {
      const line = port.openInput({ owner: OWNER, pin, pull }, { edge() {}, lost() {} });
      return () => print(word(line.read()));
    });
  return EXIT.fine;
}

/** With --for, it goes to the other level at the end. */
async function set(pin: Pin, high: boolean, options: GpioOptions): Promise<number> {
  await withPort(options, (port, end) => {
    const line = drive(port, pin, Number(high));
    if (options.for !== undefined) return () => line.write(Number(!high), NEVER);
    end();
    return undefined;
  });
  return EXIT.fine;
}

export function write(written: string, level: string, options: GpioOptions): Promise<number> {
  return set(
    readPin(written),
    ["high", "1", "on"].includes(parseValue(choice("high", "low", "1", "0", "on", "off"), level)),
    options,
  );
}

export function toggle(written: string, options: GpioOptions): Promise<number> {
  const pin = readPin(written);
  const high = !peek(pin, options);
  print(word(high));
  return set(pin, high, options);
}

export async function blink(written: string, options: GpioOptions): Promise<number> {
  const [pin, everyMs] = [readPin(written), parseValue(shortTime, options.every ?? "") / MILLISECOND];
  await withPort(options, (port) => {
    const line = drive(port, pin, 1);
    let flips = 0;
    const timer = setInterval(() => line.write(flips++ % 2, NEVER), everyMs);
    return () => {
      clearInterval(timer);
      line.write(0, NEVER);
    };
  });
  return EXIT.fine;
}

export async function pwm(written: string, duty: string, options: GpioOptions): Promise<number> {
  const [pin, share, hertz] = [
    readPin(written),
    parseValue(percent(), duty),
    parseValue(frequency(1, 1_000_000), options.frequency ?? ""),
  ];
  await withPort(options, (port) => {
    const line = drive(port, pin, share, { source: "auto", hertz });
    return () => line.write(0, NEVER);
  });
  return EXIT.fine;
}

export async function wait(written: string, edge: string, options: GpioOptions): Promise<number> {
  const [pin, wanted] = [readPin(written), parseValue(choice("rising", "falling", "both"), edge)];
  let seen: string | undefined;
  await withPort(options, (port, end) => {
    const onEdge = (high: boolean): void => {
      if (wanted !== "both" && high !== (wanted === "rising")) return;
      seen ??= word(high);
      end();
    };
    return port.openInput({ owner: OWNER, pin, pull: options.pull ?? "up" }, { edge: onEdge, lost() {} }).close;
  });
  if (seen) print(seen);
  return seen ? EXIT.fine : EXIT.failed;
}

export async function monitor(written: string, options: GpioOptions): Promise<number> {
  const [pin, most] = [
    readPin(written),
    options.count === undefined ? NEVER : parseValue(wholeNumber(1, 1e6), options.count),
  ];
  const gaps: Micros[] = [];
  await withPort(options, (port, end) => {
    let [times, level]: [Micros[], boolean] = [[], false];
    let quiet: NodeJS.Timeout | undefined;
    const conclude = (): void => {
      if (times.length === 0) return;
      const span = ((times.at(-1) ?? 0) - (times[0] ?? 0)) / MILLISECOND;
      print(`${word(level).padEnd(4)}  ${count(times.length, "edge")} in ${span.toFixed(2)} ms`);
      if (gaps.push(longestGap(times)) >= most) end();
      times = [];
    };
    const edge = (high: boolean, at: Micros): void => {
      if (at - (times.at(-1) ?? at) > BURST_GAP || times.length >= 10_000) conclude();
      times.push(at);
      level = high;
      clearTimeout(quiet);
      quiet = setTimeout(conclude, (2 * BURST_GAP) / MILLISECOND);
    };
    const line = port.openInput(
      { owner: OWNER, pin, pull: options.pull ?? "up" },
      { edge, lost: (edges) => print(`(${edges} edges came too fast)`) },
    );
    print(`It is ${word(line.read())}. Work the switch ten times or so, then press Ctrl-C.`);
    return () => clearTimeout(quiet);
  });
  const gap = gaps.reduce((a, b) => Math.max(a, b), 0);
  if (gaps.length === 0) print("No edge was seen. Check the wiring, and --pull.");
  else
    print(
      `The longest bounce lasted ${(gap / MILLISECOND).toFixed(2)} ms. Suggested: debounce = ${formatDuration(suggestDebounce(gap))}`,
    );
  return gaps.length > 0 ? EXIT.fine : EXIT.failed;
}
