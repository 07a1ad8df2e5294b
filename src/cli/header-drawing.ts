import { PHYSICAL_PINS, WIRINGPI_PINS } from "../values/header.ts";

export interface PinNote {
  readonly use?: string | undefined;
  readonly level?: string | undefined;
}

const HEADS = ["USE", "LEVEL", "WPI", "GPIO", "BOARD"];

function cellsOf(position: number, noteOf: (line: number) => PinNote): string[] {
  const carried = PHYSICAL_PINS[position - 1];
  if (typeof carried !== "number") return ["", "", "", carried ?? "", String(position)];
  const { use = "", level = "" } = noteOf(carried);
  return [use, level, String(WIRINGPI_PINS.indexOf(carried)), `GPIO${carried}`, String(position)];
}

/** As the header is seen with the board's USB ports towards you. */
export function drawHeader(noteOf: (line: number) => PinNote): string[] {
  const pairs = Array.from({ length: PHYSICAL_PINS.length / 2 }, (_, row) =>
    [2 * row + 1, 2 * row + 2].map((position) => cellsOf(position, noteOf)),
  );
  const rows = [[HEADS, HEADS], ...pairs];
  const widthOf = (side: number, column: number): number =>
    Math.max(...rows.map((row) => row[side]?.[column]?.length ?? 0));
  return rows.map(([left = [], right = []], index) => {
    const odd = left.map((cell, column) => cell.padStart(widthOf(0, column)));
    const even = right.map((cell, column) => cell.padEnd(widthOf(1, column))).reverse();
    const pins = index === 0 ? "   " : index === 1 ? "# o" : "o o";
    return `${odd.join(" ")} ${pins} ${even.join(" ")}`.trimEnd();
  });
}
