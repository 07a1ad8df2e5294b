import { basename, dirname, join } from "node:path";
import { codeOf, messageOf } from "../../text/errors.ts";
import { fold, orList } from "../../text/words.ts";
import { HEADER_CHIP_LABELS } from "../../values/header.ts";
import type { Chips } from "../port.ts";
import type { Addon } from "./addon.ts";
import { entriesOf, followLinks, readAttribute } from "./sysfs.ts";

export const PERMISSION_REMEDY = "Add this user to the group gpio and log in again, or use sudo";

/** It may yet appear, which a wrong line or a missing permission will not mend. */
export class ChipAbsent extends Error {}

export interface GpioChip {
  readonly path: string;
  readonly label: string;
  readonly lines: number;
  /** The name of its parent in sysfs, which tells identical expanders apart. */
  readonly device: string | undefined;
  readonly isOnBus: boolean;
}

export interface ChipSurvey {
  readonly chips: readonly GpioChip[];
  /** Why each of the others could not be looked at. */
  readonly obstacles: readonly string[];
}

/** Chip numbers change between kernels, and old numbers linger as links, so only labels and devices count. */
export function surveyChips(root: string, addon: Pick<Addon, "chipInfo">): ChipSurvey {
  const chips: GpioChip[] = [];
  const obstacles: string[] = [];
  for (const path of new Set(
    entriesOf(join(root, "dev"), /^gpiochip\d+$/).flatMap((link) => followLinks(link) ?? []),
  )) {
    try {
      const inSysfs = followLinks(join(root, "sys/bus/gpio/devices", basename(path)));
      chips.push({
        path,
        ...addon.chipInfo(path),
        device: inSysfs && basename(dirname(inSysfs)),
        isOnBus: /\/(i2c-\d+|spi_master|usb\d+)\//.test(inSysfs ?? ""),
      });
    } catch (error) {
      const isDenied = codeOf(error) === "EACCES" || codeOf(error) === "EPERM";
      obstacles.push(isDenied ? `no permission to open ${path}. ${PERMISSION_REMEDY}` : `${path}: ${messageOf(error)}`);
    }
  }
  return { chips, obstacles };
}

/** IIO devices: converters and sensors. */
export function surveyConverters(root: string): { path: string; name: string; device: string }[] {
  return entriesOf(join(root, "sys/bus/iio/devices"), /^iio:device\d+$/).map((path) => ({
    path,
    name: readAttribute(path, "name") ?? "",
    device: basename(dirname(followLinks(path) ?? "")),
  }));
}

export function isSameName(found: string | undefined, wanted: string | undefined): boolean {
  return found !== undefined && wanted !== undefined && fold(found) === fold(wanted);
}

/** `name` is that of a `[chip.NAME]`, or undefined for the header. */
export function findChip(name: string | undefined, config: Chips, { chips, obstacles }: ChipSurvey): GpioChip {
  const { label, device } = config.named.find((chip) => chip.name === name) ?? { label: config.header };
  const labels = label === undefined ? HEADER_CHIP_LABELS : [label];
  const [match, ...others] = chips.filter((chip) =>
    device ? isSameName(chip.device, device) : labels.some((each) => isSameName(chip.label, each)),
  );
  if (match && others.length === 0) return match;

  const wanted = device ? `on the device ${device}` : `labelled ${orList(labels)}`;
  const describe = (chip: GpioChip): string => `${chip.label} (device ${chip.device ?? "unknown"})`;
  if (match) {
    const found = [match, ...others].map(describe).join(", ");
    throw new Error(`several GPIO chips are ${wanted}: ${found}. Give a [chip.NAME] section the device of one`);
  }
  if (obstacles[0]) throw new Error(obstacles[0]);
  if (chips.length === 0) {
    throw new ChipAbsent(
      "there is no GPIO chip in /dev. To try a config without hardware, use homewire run --simulated",
    );
  }
  const remedy =
    name === undefined ? "Set chip in [service] to the right label" : `Check [chip.${name}] and its overlay`;
  throw new ChipAbsent(`no GPIO chip is ${wanted}. There is: ${chips.map(describe).join(", ")}. ${remedy}`);
}
