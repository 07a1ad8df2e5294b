import { error, type Finding } from "../../engine/finding.ts";
import { defaulted, optional, required, type ValuesOf } from "../../engine/options.ts";
import { reference } from "../../values/names.ts";
import { pin } from "../../values/pin.ts";
import { duration, MILLISECOND } from "../../values/quantities.ts";
import { list, Refusal, scalar } from "../../values/value-type.ts";
import { codeEntryOptions } from "../code-entry.ts";

export const LETTER_KEYS = "ABCD";
const MOST_LINES = 8;
const USUAL_LAYOUT = ["123A", "456B", "789C", "*0#D"];

const layout = scalar<readonly string[]>({
  name: "rows of keys",
  expected: "the keys of each row, such as 123 456 789 *0#",
  json: { anyOf: [{ type: "string" }, { type: "array", items: { type: "string" } }] },
  joinsLists: true,
  parse: (text) =>
    /^[\d*#a-d\s,-]+$/i.test(text)
      ? text.toUpperCase().split(/[\s,]+/)
      : new Refusal("Use 0 to 9, *, #, A to D, and - where there is no key."),
});

export const keypadOptions = {
  rows: required(list(pin), "The row pins, from the top. They only ever pull low."),
  columns: required(list(pin), "The column pins, from the left. They are pulled up."),
  layout: optional(layout, "By default `123A 456B 789C *0#D`, as far as the rows and columns go."),
  debounce: defaulted(
    duration(MILLISECOND, 200 * MILLISECOND),
    "20ms",
    "The time between two scans, which must agree.",
  ),
  buzzer: optional(reference("buzzer"), "Ticks at each key."),
  ...codeEntryOptions,
};
export type KeypadOptions = ValuesOf<typeof keypadOptions>;

export function layoutOf({ layout: written, rows, columns }: KeypadOptions): readonly string[] {
  return written ?? USUAL_LAYOUT.slice(0, rows.length).map((keys) => keys.slice(0, columns.length));
}

export function checkKeypad(options: KeypadOptions): Finding[] {
  const { rows, columns } = options;
  const keys = layoutOf(options);
  if (Math.max(rows.length, columns.length) > MOST_LINES)
    return [error("rows", `a keypad has at most ${MOST_LINES} rows and ${MOST_LINES} columns`, "Use fewer.")];
  if ([...rows, ...columns].some(({ chip }) => chip !== rows[0]?.chip))
    return [error("columns", "its rows and columns are on different chips", "Put them all on one.")];
  if (keys.length !== rows.length || keys.some(({ length }) => length !== columns.length))
    return [
      error(
        "layout",
        `layout must have ${rows.length} rows of ${columns.length} keys`,
        "Write - where there is no key.",
      ),
    ];
  const missing = (["code_start", "code_end"] as const).filter(
    (key) =>
      options[key] !== "none" &&
      !keys.join("").includes(options[key]) &&
      (key === "code_start" || !options.code_length),
  );
  return missing.map((key) => error(key, `it has no ${options[key]} key`, `Set ${key} to one that it has.`));
}
