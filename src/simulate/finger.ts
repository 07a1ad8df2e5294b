import { inputsOf, type Thing } from "../engine/kind.ts";
import type { Terminal } from "../hardware/simulated.ts";
import { type encoderOptions, PHASES } from "../inputs/encoder.ts";
import { type KeypadOptions, layoutOf } from "../inputs/keypad/options.ts";
import { BadInput } from "../text/errors.ts";
import { quote } from "../text/words.ts";
import type { Pin } from "../values/pin.ts";
import { MILLISECOND } from "../values/quantities.ts";
import { type Frames, KEY_INTERVAL, MOST_SYMBOLS } from "./reader-pulses.ts";

/** What a hand does to keypads and knobs. */

const KEY_TIME = 100 * MILLISECOND;
const CLICK_TIME = 20 * MILLISECOND;

export function keyPresses(written: string, options: KeypadOptions): Frames {
  const { rows, columns } = options;
  const labels = layoutOf(options).join("");
  if (written.length > MOST_SYMBOLS)
    throw new BadInput(`keys takes at most ${MOST_SYMBOLS} on a line`, "Use several lines.");
  return [...written.toUpperCase()].flatMap((key, index) => {
    const place = key === "-" ? -1 : labels.indexOf(key);
    if (place < 0) throw new BadInput("these are no keys of that keypad", `Use only ${labels.replaceAll("-", "")}.`);
    const pin: Terminal = { ...(columns[place % columns.length] as Pin), to: rows[Math.floor(place / columns.length)] };
    const after = index * KEY_INTERVAL;
    return [[{ after, pin, high: false }], [{ after: after + KEY_TIME, pin, high: true }]];
  });
}

/** Remembers where each knob was left, since some rest between clicks with their contacts closed. */
export class Knobs {
  private readonly phases = new Map<string, number>();

  turn(knob: Thing<typeof encoderOptions>, written: string): Frames {
    const clicks = /^[+-]?\d+$/.test(written) ? Number(written) : 0;
    if (clicks === 0 || Math.abs(clicks) > MOST_SYMBOLS)
      throw new BadInput(
        `${quote(written)} is no number of clicks`,
        `Write 1 to ${MOST_SYMBOLS}, or with a minus for anticlockwise.`,
      );
    const perClick = knob.options.edges;
    const stride = clicks > 0 !== knob.options.reverse ? 1 : PHASES.length - 1;
    return Array.from({ length: Math.abs(clicks) * perClick }, (_, edge) => {
      const phase = ((this.phases.get(knob.id) ?? 0) + stride) % PHASES.length;
      this.phases.set(knob.id, phase);
      const after = ((edge + 1) * CLICK_TIME) / perClick;
      return inputsOf(knob).map(({ pin, activeLow }, line) => ({
        after,
        pin,
        high: PHASES[phase]?.[line] !== activeLow,
      }));
    });
  }
}
