/** The pins of DIYAC's circuit boards. */

export const PIN_NAMES = [
  "doorStrike",
  "doorbell12",
  "doorbellCc",
  "readerLed",
  "readerBuzz",
  "piActiveLed",
  "spareLed",
  "doorbellButton",
  "doorSensor",
  "wiegand0",
  "wiegand1",
  "exitButton",
] as const;
export type PinName = (typeof PIN_NAMES)[number];

export const REQUIRED_PINS: readonly PinName[] = ["doorStrike", "doorbell12", "doorbellButton", "wiegand0", "wiegand1"];

const PCB_2 = [27, 22, 17, 6, 5, 4, 3, 26, 20, 19, 13];

/** By version, in the order of PIN_NAMES. */
export const PCB_PINS: ReadonlyMap<string, readonly number[]> = new Map([
  ["1", [17, 4, 26, 27, 22, 13, 19, 5, 6, 14, 15]],
  ["2", PCB_2],
  ["2.1", [...PCB_2, 10]],
]);
