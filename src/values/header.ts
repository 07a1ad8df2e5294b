/** Facts about the Raspberry Pi's 40-pin header. Lines are BCM numbers. */

export const LAST_HEADER_LINE = 27;

export const HEADER_CHIP_LABELS: readonly string[] = ["pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1"];

/** What physical pins 1 to 40 carry, a row of the header on each line. */
// biome-ignore format: the layout mirrors the header
export const PHYSICAL_PINS: readonly (number | "3.3 V" | "5 V" | "ground")[] = [
  "3.3 V", "5 V",
  2, "5 V",
  3, "ground",
  4, 14,
  "ground", 15,
  17, 18,
  27, "ground",
  22, 23,
  "3.3 V", 24,
  10, "ground",
  9, 25,
  11, 8,
  "ground", 7,
  0, 1,
  5, "ground",
  6, 12,
  13, "ground",
  19, 16,
  26, 20,
  "ground", 21,
];

/** The line behind each wiringPi number. 17 to 20 were on a second header of early boards. */
// biome-ignore format: eight numbers a row
export const WIRINGPI_PINS: readonly (number | undefined)[] = [
  17, 18, 27, 22, 23, 24, 25, 4,
  2, 3, 8, 7, 10, 9, 11, 14,
  15, undefined, undefined, undefined, undefined, 5, 6, 13,
  19, 26, 12, 16, 20, 21, 0, 1,
];

/** The channel of the PWM block that can drive a line. Pi 5 has four channels, earlier boards two. */
export const PWM_CHANNELS: ReadonlyMap<number, { readonly classic?: number; readonly pi5: number }> = new Map([
  [12, { classic: 0, pi5: 0 }],
  [13, { classic: 1, pi5: 1 }],
  [14, { pi5: 2 }],
  [15, { pi5: 3 }],
  [18, { classic: 0, pi5: 2 }],
  [19, { classic: 1, pi5: 3 }],
]);

/** The pull that a line has from power-on until something configures it. */
export function powerOnPull(line: number): "up" | "down" {
  return line <= 8 ? "up" : "down";
}
