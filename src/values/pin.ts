import { didYouMean, fold } from "../text/words.ts";
import { PHYSICAL_PINS, WIRINGPI_PINS } from "./header.ts";
import { keyword } from "./keywords.ts";
import { Refusal, scalar, type ValueType } from "./value-type.ts";

/** A GPIO line, or a channel of a PWM chip. */
export interface Pin {
  /** The name of a `[chip.NAME]`; undefined for the header. */
  readonly chip?: string | undefined;
  readonly line: number;
}

export type PwmChoice = "off" | "auto" | "software" | Pin;

/** One spelling for each pin, which also serves as its key. */
export function formatPin({ chip, line }: Pin): string {
  return chip === undefined ? `GPIO${line}` : `${chip}:${line}`;
}

export function isPin(value: unknown): value is Pin {
  return typeof value === "object" && value !== null && "line" in value;
}

function parseChipPin(word: string): Pin | undefined {
  const [, chip, line] = /^([^:\s]+) ?: ?(\d{1,4})$/.exec(word) ?? [];
  return chip === undefined ? undefined : { chip, line: Number(line) };
}

function physicalPin(position: number): Pin | Refusal {
  const carried = PHYSICAL_PINS[position - 1];
  if (typeof carried === "number") return { line: carried };
  if (carried === undefined) return new Refusal(undefined, "the header has the pins BOARD1 to BOARD40");
  const sameNumber = PHYSICAL_PINS.indexOf(position) + 1;
  const fix = sameNumber > 0 ? `Did you mean GPIO${position}, which is BOARD${sameNumber}?` : "Choose a GPIO pin.";
  return new Refusal(fix, `BOARD${position} is a ${carried} pin, not a GPIO`);
}

function parsePin(text: string): Pin | Refusal {
  const word = fold(text);
  const [, numbering, digits] = /^([a-z]*) ?(\d{1,4})$/.exec(word) ?? [];
  if (numbering === undefined) return parseChipPin(word) ?? new Refusal();
  const number = Number(digits);
  switch (numbering) {
    case "":
    case "gpio":
    case "bcm":
      return { line: number };
    case "board":
      return physicalPin(number);
    case "wpi": {
      const line = WIRINGPI_PINS[number];
      return line === undefined ? new Refusal(undefined, "the header has WPI0 to WPI16 and WPI21 to WPI31") : { line };
    }
    default:
      return new Refusal(`Did you mean GPIO${number}, or BOARD${number} for the position on the header?`);
  }
}

export const pin: ValueType<Pin> = scalar({
  name: "pin",
  expected: "a pin, such as 17, GPIO17, BOARD11, WPI0 or CHIP:3",
  json: {
    anyOf: [
      { type: "integer", minimum: 0 },
      { type: "string", pattern: String.raw`^(GPIO|BCM|BOARD|WPI|[^:\s]+:)?\d+$` },
    ],
  },
  parse: parsePin,
});

const PWM_WORDS = ["off", "auto", "software"] as const;

export const pwmChoice: ValueType<PwmChoice> = scalar<PwmChoice>({
  name: "`off`, `auto`, `software`, `CHIP:CHANNEL`",
  expected: "off, auto, software or CHIP:CHANNEL",
  json: { anyOf: [{ enum: [...PWM_WORDS, false] }, { type: "string", pattern: String.raw`^[^:\s]+:\d+$` }] },
  parse(text) {
    const word = keyword(text);
    const fix = word === "on" || word === "hardware" ? "Did you mean auto?" : didYouMean(word, PWM_WORDS);
    return PWM_WORDS.find((known) => known === word) ?? parseChipPin(word) ?? new Refusal(fix);
  },
});
