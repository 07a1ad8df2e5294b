import { constants } from "node:fs";
import { writeFile } from "node:fs/promises";
import type { Answerer, Oracle } from "../../engine/oracle.ts";
import { type Drawn, displayOracle, EXTRA_CHARACTERS, type Screen } from "../../outputs/display/screen.ts";
import { codeOf, messageOf } from "../../text/errors.ts";
import { within } from "../time.ts";
import { PERMISSION_REMEDY } from "./chips.ts";

export const DISPLAY_DEVICE = "/dev/lcd";
export const NO_DISPLAY = `there is no ${DISPLAY_DEVICE}. Check dtoverlay=hd44780-lcd in config.txt`;
const BLANKING_PATIENCE_MS = 500;

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: NO_DISPLAY,
  ENODEV: NO_DISPLAY,
  EACCES: `no permission to write ${DISPLAY_DEVICE}. ${PERMISSION_REMEDY}`,
  EPERM: `the service may not use ${DISPLAY_DEVICE}. Check DeviceAllow in its unit`,
  EBUSY: `another program has ${DISPLAY_DEVICE} open. Stop it`,
};

/** In the codes of the kernel's charlcd. Writing over the old text, and not clearing it, keeps it from flickering. */
function encode({ lines, isLit }: Screen): Buffer {
  const code = (name: string): string => `\x1b[L${name}`;
  const rows = lines.map((line, row) => code(`x0y${row};`) + line);
  const text = [code("c"), code("b"), code(isLit ? "+" : "-"), ...rows].join("");
  return Buffer.from([...text].map((cell) => EXTRA_CHARACTERS.get(cell) ?? cell.charCodeAt(0)));
}

/** Draws on Node's thread pool, one screen at a time. */
export class Displays implements Answerer<Screen, Drawn> {
  readonly oracle: Oracle<Screen, Drawn> = displayOracle;
  private work: Promise<unknown> = Promise.resolve();
  private unfinished = 0;
  private last: Screen | undefined;

  get isWriting(): boolean {
    return this.unfinished > 0;
  }

  answer(screen: Screen, reply: (drawn: Drawn) => void): void {
    this.last = screen;
    void this.draw(screen).then(reply);
  }

  /** At a stop, so that it does not go on showing states that nothing keeps true. */
  async blank(): Promise<void> {
    const lines = this.last?.lines.map(({ length }) => " ".repeat(length));
    if (lines) await within(BLANKING_PATIENCE_MS, this.draw({ lines, isLit: false }));
  }

  private draw(screen: Screen): Promise<Drawn> {
    this.unfinished++;
    const drawn = this.work
      .then(() => writeFile(DISPLAY_DEVICE, encode(screen), { flag: constants.O_WRONLY }))
      .then(
        (): Drawn => ({}),
        (error: unknown): Drawn => ({ problem: CAUSES[codeOf(error) ?? ""] ?? messageOf(error) }),
      )
      .finally(() => this.unfinished--);
    this.work = drawn;
    return drawn;
  }
}
