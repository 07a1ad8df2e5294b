import { join } from "node:path";
import type { House } from "../engine/kind.ts";
import type { LightMemory } from "../outputs/light/machine.ts";
import { levelOfStep } from "../rules/lightswitch/levels.ts";
import { lightswitchOptions } from "../rules/lightswitch/options.ts";
import { readText } from "../text/read-text.ts";
import { formatPercent } from "../values/quantities.ts";
import type { Log } from "./log/log.ts";
import type { StateStore } from "./state-store.ts";

const OLD_FILE = ".raspi-gpio-lightswitch.state";
const OLD_HOME = "/home/pi";
const LIGHT = "light.main";

/**
 * Takes over the level that raspi-gpio-lightswitch saved, unless the light already has one.
 * The installed service cannot see homes, so the scripts copy the file into its state folder.
 */
export function takeOverOldLevel(house: House, store: StateStore, folders: readonly string[], log: Log): void {
  const steps = house.getAs(lightswitchOptions, "lightswitch.main")?.options;
  if (steps?.dim !== "hold" || !steps.light.includes(LIGHT) || store.memories.has(LIGHT)) return;
  for (const path of [...folders, OLD_HOME].map((folder) => join(folder, OLD_FILE))) {
    const text = readIfAble(path);
    if (text === undefined) continue;
    const index = Number.parseFloat(text);
    if (Number.isNaN(index)) {
      log.warning(`${path} holds no level, so ${LIGHT} starts at 100%`);
    } else {
      const level = levelOfStep(Math.min(steps.levels, Math.max(1, Math.round(index))), steps);
      store.set(LIGHT, { level } satisfies LightMemory);
      log.notice(`${LIGHT} takes over its level of ${formatPercent(level)} from ${path}`);
    }
    return;
  }
}

function readIfAble(path: string): string | undefined {
  try {
    return readText(path, 1);
  } catch {
    return undefined;
  }
}
