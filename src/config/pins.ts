import type { Chips } from "../hardware/port.ts";
import type { Report } from "../text/report.ts";
import { didYouMean, quote } from "../text/words.ts";
import { HEADER_CHIP_LABELS, LAST_HEADER_LINE, PHYSICAL_PINS } from "../values/header.ts";
import { formatPin, isPin, type Pin } from "../values/pin.ts";
import type { ParsedSection } from "./sections.ts";

export interface PinUse {
  readonly pin: Pin;
  readonly owner: string;
  readonly line: number;
}

export function hasPiHeader({ header }: Chips): boolean {
  return header === undefined || HEADER_CHIP_LABELS.includes(header);
}

/** Checks that each pin exists and is used once. Returns the uses by `formatPin`. */
export function checkPins(sections: readonly ParsedSection[], chips: Chips, report: Report): Map<string, PinUse> {
  const chipNames = new Set(chips.named.map(({ name }) => name));
  const uses = new Map<string, PinUse>();
  for (const use of sections.flatMap(pinUsesOf)) {
    const { pin, owner, line } = use;
    const name = formatPin(pin);
    const first = uses.get(name);
    if (first) {
      const message = `${name} is used twice: by ${owner} here, and by ${first.owner} on line ${first.line}`;
      report.error(line, message, "Give each its own pin.");
    } else if (pin.chip !== undefined && !chipNames.has(pin.chip)) {
      const fix = didYouMean(pin.chip, chipNames) ?? "Add a [chip.NAME] section for it.";
      report.error(line, `${owner}: there is no chip called ${quote(pin.chip)}`, fix);
    } else if (pin.chip === undefined && pin.line > LAST_HEADER_LINE && chips.header === undefined) {
      report.error(line, `${owner}: the header has GPIO0 to GPIO27, and no ${name}`, mendHeaderPin(pin));
    } else {
      uses.set(name, use);
    }
  }
  return uses;
}

function pinUsesOf({ id, values, lineOf }: ParsedSection): PinUse[] {
  return Object.entries(values).flatMap(([key, value]) =>
    [value]
      .flat()
      .filter(isPin)
      .map((pin) => ({ pin, owner: id, line: lineOf(key) })),
  );
}

function mendHeaderPin({ line }: Pin): string {
  const carried = PHYSICAL_PINS[line - 1];
  if (typeof carried === "number") return `Did you mean BOARD${line}, which is GPIO${carried}?`;
  return "On a board that is no Raspberry Pi, name its chip in [service].";
}
