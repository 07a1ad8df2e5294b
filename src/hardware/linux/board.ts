import { existsSync } from "node:fs";
import { join } from "node:path";
import { formatPin, type Pin } from "../../values/pin.ts";
import { formatFrequency } from "../../values/quantities.ts";
import { type Chips, FASTEST_SOFTWARE_PWM_HERTZ, isOnBus, type NamedChip, type OutputSpec } from "../port.ts";
import type { Addon } from "./addon.ts";
import {
  ChipAbsent,
  type ChipSurvey,
  findChip,
  type GpioChip,
  isSameName,
  surveyChips,
  surveyConverters,
} from "./chips.ts";
import { PwmChannel } from "./pwm-channel.ts";
import { overlayFor, type PwmChip, type PwmRoute, surveyPwmChips, surveyPwmRoutes } from "./pwm-routing.ts";

export const CONSUMER_PREFIX = "homewire ";

/** Turns the config's pins into this board's devices. It looks at each part of the board once, when first asked. */
export class Board {
  private readonly root: string;
  private readonly addon: Addon;
  private readonly config: Chips;
  private gpio: ChipSurvey | undefined;
  private pwmChips: readonly PwmChip[] | undefined;
  private pwmRoutes: ReadonlyMap<number, PwmRoute> | undefined;

  /** `root` holds dev and sys. */
  constructor(root: string, addon: Addon, config: Chips) {
    this.root = root;
    this.addon = addon;
    this.config = config;
  }

  /** The path of the chip that has this line, which is known to be free. */
  freeLine(pin: Pin): string {
    return this.chipWith(pin, () => false).path;
  }

  chipOf({ chip }: Pick<Pin, "chip">): GpioChip {
    this.gpio ??= surveyChips(this.root, this.addon);
    return findChip(chip, this.config, this.gpio);
  }

  /** By the config, or else by sysfs. */
  isOnBus(chip: NamedChip): boolean {
    try {
      return isOnBus(chip) || (chip.bus === undefined && !chip.pigpiod && this.chipOf({ chip: chip.name }).isOnBus);
    } catch {
      return false;
    }
  }

  /** Throws unless a driver has made a chip of some sort of it. */
  expectChip(name: string | undefined): void {
    const device = this.deviceOf(name);
    if (
      device &&
      (surveyPwmChips(this.root).some((chip) => isSameName(chip.device, device)) || this.converterOn(device))
    )
      return;
    try {
      this.chipOf({ chip: name });
    } catch (error) {
      if (!(error instanceof ChipAbsent)) throw error;
      throw new ChipAbsent(
        `no driver has ${device}. Check its wiring and its overlay. homewire gpio detect lists the chips`,
      );
    }
  }

  /** The file of a converter's channel. */
  analogFile({ chip: name, line }: Pin): string {
    const device = this.deviceOf(name);
    const folder = this.converterOn(device);
    if (!folder) throw new ChipAbsent(`no converter is on the device ${device}. Check [chip.${name}] and its driver`);
    const file = join(folder, `out_voltage${line}_raw`);
    if (!existsSync(file)) throw new Error(`${name} has no analogue output ${line}`);
    return file;
  }

  /** Throws unless the line is free, or its holder is excused. */
  chipWith(pin: Pin, isExcused: (holder: string) => boolean): GpioChip {
    const chip = this.chipOf(pin);
    const { path, label, lines } = chip;
    if (pin.line >= lines) throw new Error(`there is no ${formatPin(pin)}: ${label} has lines 0 to ${lines - 1}`);
    const { used, consumer } = this.addon.lineInfo(path, pin.line);
    if (!used || isExcused(consumer)) return chip;
    const remedy = consumer.startsWith(CONSUMER_PREFIX)
      ? "Another homewire is running: stop it, such as by sudo systemctl stop homewire"
      : "Stop that program or remove its overlay from config.txt, or choose another pin";
    throw new Error(`${formatPin(pin)} is held by ${consumer ? `"${consumer}"` : "the kernel"}. ${remedy}`);
  }

  /** The kernel's channel for an output; undefined for one that is digital or gets software PWM. */
  pwmChannel({ pin, pwm }: OutputSpec): PwmChannel | undefined {
    if (!pwm || pwm.source === "software") return undefined;
    const route = pwm.source === "channel" ? this.namedChannel(pin) : this.routeOf(pin);
    if (route) return new PwmChannel(route, pwm.hertz);
    if (pwm.hertz <= FASTEST_SOFTWARE_PWM_HERTZ) return undefined;
    const limit = formatFrequency(FASTEST_SOFTWARE_PWM_HERTZ);
    throw new Error(
      `${formatFrequency(pwm.hertz)} is beyond software PWM, which ends at ${limit}. Lower it. ${whyNotKernelPwm(pin)}`,
    );
  }

  private routeOf({ chip, line }: Pin): PwmRoute | undefined {
    this.pwmChips ??= surveyPwmChips(this.root);
    this.pwmRoutes ??= surveyPwmRoutes(this.root, this.pwmChips);
    return chip === undefined ? this.pwmRoutes.get(line) : undefined;
  }

  private converterOn(device: string | undefined): string | undefined {
    return surveyConverters(this.root).find((converter) =>
      [converter.device, converter.name].some((each) => isSameName(each, device)),
    )?.path;
  }

  /** PWM chips and converters have no labels, but one that has GPIO lines too labels them with its device. */
  private deviceOf(name: string | undefined): string | undefined {
    const named = this.config.named.find((chip) => chip.name === name);
    return named?.device ?? named?.label;
  }

  private namedChannel({ chip: name, line: channel }: Pin): PwmRoute {
    this.pwmChips ??= surveyPwmChips(this.root);
    const device = this.deviceOf(name);
    const chip = this.pwmChips.find((candidate) => isSameName(candidate.device, device));
    if (!chip) {
      const found = this.pwmChips.map((candidate) => candidate.device).join(", ") || "none";
      this.gpio ??= surveyChips(this.root, this.addon);
      if (this.gpio.chips.some((other) => isSameName(other.device, device) || isSameName(other.label, device)))
        throw new Error(`${name} has no PWM. Use a header pin or a PCA9685, or pwm = off`);
      throw new ChipAbsent(
        `no PWM chip is on the device ${device}. There is: ${found}. Check [chip.${name}] and its overlay`,
      );
    }
    if (channel >= chip.channels) throw new Error(`${name} has the PWM channels 0 to ${chip.channels - 1} only`);
    return { chip, channel };
  }
}

export function whyNotKernelPwm(pin: Pin): string {
  const fact = `${formatPin(pin)} is not routed to the kernel's PWM`;
  return pin.chip === undefined ? `${fact}; on a Pi, put ${overlayFor(pin.line)} in config.txt and reboot` : fact;
}
