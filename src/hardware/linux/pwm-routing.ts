import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { PWM_CHANNELS } from "../../values/header.ts";
import { entriesOf, followLinks, readAttribute, readIfPresent } from "./sysfs.ts";

/** Finds kernel PWM channels. A PWM chip can exist with no pin routed to it, so the device tree is asked. */

export interface PwmChip {
  readonly path: string;
  readonly device: string;
  readonly channels: number;
}

export interface PwmRoute {
  readonly chip: PwmChip;
  readonly channel: number;
}

const CLASSIC_BLOCK = /20c000\.pwm$/;
const PI5_BLOCK = /^1f00098000\.pwm$/;
const ONE_PIN_DRIVER = /^pwm_(?:gpio|pio)@([0-9a-f]+)$/;

/** The pin function that means PWM: as an overlay's `func`, and by its name. */
function pwmFunction(line: number): { readonly code: number; readonly name: string } {
  return line <= 15 ? { code: 4, name: "alt0" } : { code: 2, name: "alt5" };
}

/** The line for config.txt that gives a pin the kernel's PWM. */
export function overlayFor(line: number): string {
  const hasHardware = PWM_CHANNELS.get(line)?.classic !== undefined;
  return hasHardware ? `dtoverlay=pwm,pin=${line},func=${pwmFunction(line).code}` : `dtoverlay=pwm-gpio,gpio=${line}`;
}

/** One line sets both channels. `first` is on channel 0. */
export function overlayForPair(first: number, second: number): string {
  return `dtoverlay=pwm-2chan,pin=${first},func=${pwmFunction(first).code},pin2=${second},func2=${pwmFunction(second).code}`;
}

export function surveyPwmChips(root: string): PwmChip[] {
  return entriesOf(join(root, "sys/class/pwm"), /^pwmchip\d+$/).map((path) => ({
    path,
    device: basename(followLinks(join(path, "device")) ?? ""),
    channels: Number(readAttribute(path, "npwm")),
  }));
}

/** By header line. Of two lines on one channel, the lower has it. */
export function surveyPwmRoutes(root: string, chips: readonly PwmChip[]): ReadonlyMap<number, PwmRoute> {
  const routes = new Map<number, PwmRoute>();
  for (const chip of chips) {
    const onePin = ONE_PIN_DRIVER.exec(chip.device)?.[1];
    if (onePin) routes.set(Number.parseInt(onePin, 16), { chip, channel: 0 });
    const model = PI5_BLOCK.test(chip.device) ? "pi5" : CLASSIC_BLOCK.test(chip.device) && "classic";
    if (!model) continue;
    const groups = pinGroupsOf(chip, root);
    const taken = new Set<number>();
    for (const [line, { [model]: channel }] of PWM_CHANNELS) {
      if (channel === undefined || taken.has(channel) || !groups.some((group) => routesToPwm(group, line))) continue;
      taken.add(channel);
      routes.set(line, { chip, channel });
    }
  }
  return routes;
}

function cells(node: string, property: string): number[] {
  const bytes = readIfPresent(join(node, property)) ?? Buffer.alloc(0);
  return Array.from({ length: bytes.length >> 2 }, (_, index) => bytes.readUInt32BE(index * 4));
}

function strings(node: string, property: string): string[] {
  return readIfPresent(join(node, property))?.toString().split("\0").filter(Boolean) ?? [];
}

function* nodesFrom(node: string): Generator<string> {
  yield node;
  for (const entry of readdirSync(node, { withFileTypes: true })) {
    if (entry.isDirectory()) yield* nodesFrom(join(node, entry.name));
  }
}

function pinGroupsOf(chip: PwmChip, root: string): string[] {
  const handles = cells(join(chip.path, "device/of_node"), "pinctrl-0");
  if (handles.length === 0) return [];
  return [...nodesFrom(join(root, "sys/firmware/devicetree/base"))]
    .filter((node) => cells(node, "phandle").some((handle) => handles.includes(handle)))
    .flatMap((node) => [...nodesFrom(node)]);
}

/** Pins and functions are each written in Broadcom's numbers or in the generic names. */
function routesToPwm(group: string, line: number): boolean {
  const index = Math.max(cells(group, "brcm,pins").indexOf(line), strings(group, "pins").indexOf(`gpio${line}`));
  if (index < 0) return false;
  const { code, name } = pwmFunction(line);
  const codes = cells(group, "brcm,function");
  if (codes.length > 0) return PWM_CHANNELS.get(line)?.classic !== undefined && (codes[index] ?? codes[0]) === code;
  return strings(group, "function").some((written) => written === name || written === "pwm0");
}
