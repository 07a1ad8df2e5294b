import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Config } from "../../config/config.ts";
import { inputSpecsOf } from "../../engine/lines.ts";
import { outputSpecsOf } from "../../engine/output.ts";
import { displayOptions } from "../../outputs/display/options.ts";
import { messageOf } from "../../text/errors.ts";
import { count } from "../../text/words.ts";
import type { InputSpec, NamedChip, OutputSpec } from "../port.ts";
import type { Addon } from "./addon.ts";
import { Board, CONSUMER_PREFIX } from "./board.ts";
import { PERMISSION_REMEDY } from "./chips.ts";
import { DISPLAY_DEVICE, NO_DISPLAY } from "./displays.ts";
import type { Examination } from "./examine.ts";
import { findProblems } from "./linux-port.ts";
import { isWritable } from "./sysfs.ts";

/** Looks at the chips on a bus or on the network, and at the display. It drives, requests and exports nothing. */

/** Those that `examineChips` sees to. */
export function linkedChipsOf({ house, chips }: Config, board: Board): NamedChip[] {
  const converters = outputSpecsOf(house).flatMap(({ pin, pwm }) => (pwm?.source === "analog" ? pin.chip : []));
  return chips.named.filter((chip) => chip.pigpiod || converters.includes(chip.name) || board.isOnBus(chip));
}

async function examineDaemon(title: string, { pigpiod, lag }: NamedChip): Promise<Examination[]> {
  const { dialPigpiod } = await import("../pigpiod/link.ts");
  if (!pigpiod) return [];
  try {
    (await dialPigpiod(pigpiod, lag, { level() {}, fail() {} })).close();
    return [{ verdict: "ok", text: `${title}: pigpiod answers at ${pigpiod.host}:${pigpiod.port}` }];
  } catch (error) {
    return [{ verdict: "problem", text: `${title}: ${messageOf(error)}` }];
  }
}

async function examineBus(
  title: string,
  specs: readonly (InputSpec | OutputSpec)[],
  board: Board,
): Promise<Examination[]> {
  const { inspectBusLine } = await import("./bus-link.ts");
  const problems = findProblems(specs, (spec) => {
    board.expectChip(spec.pin.chip);
    inspectBusLine(board, spec, (holder) => holder.startsWith(CONSUMER_PREFIX));
  });
  if (problems.length > 0) return problems.map((text) => ({ verdict: "problem", text }));
  return specs.length > 0 ? [{ verdict: "ok", text: `${title}: ${count(specs.length, "line")} can be had` }] : [];
}

export async function examineChips(config: Config, addon: Addon, root: string): Promise<Examination[]> {
  const { house, chips } = config;
  const board = new Board(root, addon, chips);
  const specs = [...house.things.flatMap(inputSpecsOf), ...outputSpecsOf(house)];
  const examinations = linkedChipsOf(config, board).map((chip) => {
    const own = specs.filter(({ pin }) => pin.chip === chip.name);
    return chip.pigpiod ? examineDaemon(`chip.${chip.name}`, chip) : examineBus(`chip.${chip.name}`, own, board);
  });
  return (await Promise.all(examinations)).flat();
}

export function examineDisplay({ house }: Config, root: string): Examination[] {
  const path = join(root, DISPLAY_DEVICE);
  return house.allOf(displayOptions).map(({ id }): Examination => {
    if (isWritable(path)) return { verdict: "ok", text: `${id} has ${DISPLAY_DEVICE}` };
    const cause = existsSync(path) ? `no permission to write ${DISPLAY_DEVICE}. ${PERMISSION_REMEDY}` : NO_DISPLAY;
    return { verdict: "problem", text: `${id}: ${cause}` };
  });
}
