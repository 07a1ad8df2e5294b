import { type House, type InputWiring, inputsOf, type OutputWiring, outputsOf } from "../engine/kind.ts";
import { FASTEST_SOFTWARE_PWM_HERTZ } from "../hardware/port.ts";
import type { Report } from "../text/report.ts";
import { PWM_CHANNELS, powerOnPull } from "../values/header.ts";
import { formatPin, type Pin } from "../values/pin.ts";
import { formatFrequency } from "../values/quantities.ts";
import type { PinUse } from "./pins.ts";

/** Wiring on a Raspberry Pi's header that is legal, and is known to go wrong. */

type Warn = (problem: string, fix: string) => void;

const EEPROM_LINES = [0, 1];
const BOARD_PULL_UP_LINES = [2, 3];
const CONSOLE_TRANSMIT_LINE = 14;

export function warnOfHazards(house: House, uses: ReadonlyMap<string, PinUse>, report: Report): void {
  const channelUsers = new Map<number, PinUse>();

  function inspect(owner: string, pin: Pin, look: (warn: Warn, use: PinUse) => void): void {
    const use = uses.get(formatPin(pin));
    if (pin.chip !== undefined || use?.owner !== owner) return;
    const warn: Warn = (problem, fix) => report.warning(use.line, `${owner}: ${formatPin(pin)} ${problem}`, fix);
    if (EEPROM_LINES.includes(pin.line)) warn("is probed at boot for a HAT's EEPROM", "Choose another pin.");
    look(warn, use);
  }

  for (const thing of house.things) {
    for (const input of inputsOf(thing)) inspect(thing.id, input.pin, (warn) => inspectInput(input, warn));
    for (const output of outputsOf(thing)) {
      inspect(thing.id, output.pin, (warn, use) => {
        inspectOutput(output, warn);
        inspectPwm(output, use, channelUsers, warn);
      });
    }
  }
}

function inspectInput({ pin, pull }: InputWiring, warn: Warn): void {
  if (pull === "down" && BOARD_PULL_UP_LINES.includes(pin.line)) {
    warn("has a fixed pull-up on the board, which beats pull = down", "Wire it for pull = up, or choose another pin.");
  }
}

function inspectOutput({ pin: { line }, activeLow, isOpenDrain }: OutputWiring, warn: Warn): void {
  const pull = powerOnPull(line);
  if (!isOpenDrain && pull === (activeLow ? "down" : "up")) {
    const safePins = activeLow ? "GPIO2 to GPIO8" : "GPIO9 to GPIO27";
    const bootLevel = `gpio=${line}=op,${activeLow ? "dh" : "dl"}`;
    warn(
      `is pulled ${pull} at power-on, which can switch the load on until homewire starts`,
      `Use one of ${safePins}, or fit a pull-${activeLow ? "up" : "down"} resistor and put ${bootLevel} in config.txt.`,
    );
  }
  if (line === CONSOLE_TRANSMIT_LINE) {
    warn(
      "carries the serial console, whose boot messages would toggle the load",
      "Turn it off, or choose another pin.",
    );
  }
}

function inspectPwm({ pin, pwm }: OutputWiring, use: PinUse, channelUsers: Map<number, PinUse>, warn: Warn): void {
  if (pwm?.source !== "auto") return;
  const channel = PWM_CHANNELS.get(pin.line)?.classic;
  if (channel === undefined) {
    if (pwm.hertz <= FASTEST_SOFTWARE_PWM_HERTZ) return;
    const problem = `has no hardware PWM, and ${formatFrequency(pwm.hertz)} is beyond software PWM`;
    warn(problem, `Use GPIO12, 13, 18 or 19, or at most ${formatFrequency(FASTEST_SOFTWARE_PWM_HERTZ)}.`);
    return;
  }
  const first = channelUsers.get(channel);
  channelUsers.set(channel, use);
  if (!first) return;
  warn(
    `shares PWM channel ${channel} with ${formatPin(first.pin)} (${first.owner}, line ${first.line}) on Pi 1 to 4, ` +
      "so one of them gets software PWM",
    "Pair GPIO12 or 18 with GPIO13 or 19.",
  );
}
