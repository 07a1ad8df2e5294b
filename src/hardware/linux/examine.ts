import { statSync } from "node:fs";
import { join } from "node:path";
import type { Config } from "../../config/config.ts";
import { hasPiHeader } from "../../config/pins.ts";
import { inputsOf } from "../../engine/kind.ts";
import { outputSpecsOf } from "../../engine/output.ts";
import { sensorOptions, sourceOf } from "../../inputs/sensor/index.ts";
import { quantityOf, type SensorAnswer } from "../../inputs/sensor/source.ts";
import { messageOf } from "../../text/errors.ts";
import { count } from "../../text/words.ts";
import { PWM_CHANNELS } from "../../values/header.ts";
import { formatPin } from "../../values/pin.ts";
import type { OutputSpec } from "../port.ts";
import type { Addon } from "./addon.ts";
import { Board, CONSUMER_PREFIX } from "./board.ts";
import { linkedChipsOf } from "./examine-parts.ts";
import { overlayFor, overlayForPair } from "./pwm-routing.ts";
import { readSensor } from "./sensors.ts";
import { entriesOf, readAttribute } from "./sysfs.ts";

/** Looks at whether a board can run a config. It drives, requests and exports nothing. */

const SENSOR_PATIENCE_MS = 5000;

export interface Examination {
  readonly verdict: "ok" | "warning" | "problem";
  readonly text: string;
  /** For config.txt. */
  readonly bootLines?: readonly string[];
}

function pwmOverlays(lines: readonly number[]): string[] {
  const [first, second] = [0, 1].map((channel) => lines.find((line) => PWM_CHANNELS.get(line)?.classic === channel));
  const hardware =
    first !== undefined && second !== undefined
      ? [overlayForPair(first, second)]
      : [first ?? second].flatMap((line) => (line === undefined ? [] : overlayFor(line)));
  return [
    ...hardware,
    ...lines.filter((line) => line !== first && line !== second).map((line) => `dtoverlay=pwm-gpio,gpio=${line}`),
  ];
}

/** The chips, each line's holder, and the sort of PWM that each output would get. */
export function examineLines(config: Config, addon: Addon, root: string): Examination[] {
  const { house, chips } = config;
  const board = new Board(root, addon, chips);
  const problems = new Map<string, string>();
  const found: Examination[] = [];
  const unrouted: number[] = [];
  const inputs = house.things.flatMap((thing) =>
    inputsOf(thing).map(({ pin }) => ({ owner: thing.id, pin, offDuty: 0 as const })),
  );
  const linked = new Set<string | undefined>(linkedChipsOf(config, board).map(({ name }) => name));
  const specs: OutputSpec[] = [...inputs, ...outputSpecsOf(house)].filter(({ pin }) => !linked.has(pin.chip));
  if (specs.length === 0 && linked.size > 0) return [];
  const labels = new Set<string>();
  for (const spec of specs) {
    const { owner, pin, pwm } = spec;
    const wantsRoute = pwm?.source === "auto" && pin.chip === undefined;
    let isRouted = false;
    try {
      const route = board.pwmChannel(spec)?.route;
      isRouted = route !== undefined;
      if (route)
        found.push({
          verdict: "ok",
          text: `${owner} has the kernel's PWM: channel ${route.channel} of ${route.chip.device}`,
        });
      else labels.add(board.chipWith(pin, (holder) => holder.startsWith(CONSUMER_PREFIX)).label);
      if (!route && wantsRoute)
        found.push({
          verdict: "warning",
          text: `${owner} gets software PWM, as ${formatPin(pin)} is not routed to the kernel's`,
        });
    } catch (error) {
      if (!problems.has(messageOf(error))) problems.set(messageOf(error), `${owner}: ${messageOf(error)}`);
    }
    if (wantsRoute && !isRouted) unrouted.push(pin.line);
  }
  const summary: Examination[] =
    problems.size > 0
      ? [...problems.values()].map((text) => ({ verdict: "problem", text }))
      : [
          {
            verdict: "ok",
            text: `${count(specs.length, "line")} can be had${labels.size > 0 ? `, on ${[...labels].join(", ")}` : ""}`,
          },
        ];
  // One overlay line sets both channels, so it must name the pins that are routed already too.
  const routed = specs.filter(
    ({ pin, pwm }) =>
      pwm?.source === "auto" && pin.chip === undefined && PWM_CHANNELS.get(pin.line)?.classic !== undefined,
  );
  const needsBlock = unrouted.some((line) => PWM_CHANNELS.get(line)?.classic !== undefined);
  const wanted = [...new Set([...(needsBlock ? routed.map(({ pin }) => pin.line) : []), ...unrouted])];
  const [first, ...rest] = [...summary, ...found];
  return first ? [{ ...first, bootLines: hasPiHeader(chips) ? pwmOverlays(wanted) : [] }, ...rest] : [];
}

/** `gpioGroup` is the id of the group through which the service reaches the chips. */
export function examinePermissions(root: string, gpioGroup: number | undefined): Examination[] {
  const closed = entriesOf(join(root, "dev"), /^gpiochip\d+$/).filter((path) => {
    const { gid, mode } = statSync(path);
    return gid !== gpioGroup || (mode & 0o060) !== 0o060;
  });
  if (closed.length === 0) return [];
  return [
    {
      verdict: "warning",
      text: `the group gpio may not use ${closed.join(", ")}, so only root can. Installing adds a udev rule for that`,
    },
  ];
}

export async function examineSensors({ house }: Config, root: string, configFolder: string): Promise<Examination[]> {
  return Promise.all(
    house.allOf(sensorOptions).map(async ({ id, options }): Promise<Examination> => {
      const source = sourceOf(options);
      const silence = new Promise<SensorAnswer>((resolve) =>
        setTimeout(resolve, SENSOR_PATIENCE_MS, { problem: "it does not answer" }).unref(),
      );
      const answer = await Promise.race([readSensor(source, { root, configFolder }), silence]);
      if ("value" in answer)
        return {
          verdict: "ok",
          text: `${id} reads ${Number(answer.value.toPrecision(9))} ${quantityOf(source).unit}`.trimEnd(),
        };
      const lacksBus = source.driver === "w1" && entriesOf(join(root, "sys/bus/w1/devices"), /./).length === 0;
      return { verdict: "problem", text: `${id}: ${answer.problem}`, bootLines: lacksBus ? ["dtoverlay=w1-gpio"] : [] };
    }),
  );
}

/** What holds the outputs while homewire does not. */
export function examineIdleOutputs({ house, chips }: Config, root: string): Examination[] {
  const onHeader = outputSpecsOf(house).filter(({ pin, isOpenDrain }) => pin.chip === undefined && !isOpenDrain);
  if (onHeader.length === 0) return [];
  const settings = ["pinctrl_bcm2835", "pinctrl_rp1"].map((driver) =>
    readAttribute(join(root, "sys/module", driver, "parameters"), "persist_gpio_outputs"),
  );
  const text = settings.includes("Y")
    ? "this kernel keeps driving outputs after a crash, until the service's stop hook sets them. A run by hand has no such hook"
    : "this kernel is not known to keep driving a line that is let go, so resistors must hold the loads off while homewire is down";
  const bootLines = (["dl", "dh"] as const).flatMap((level, offDuty) => {
    const lines = onHeader.filter((spec) => spec.offDuty === offDuty).map(({ pin }) => pin.line);
    return lines.length > 0 ? `gpio=${lines.sort((a, b) => a - b).join(",")}=op,${level}` : [];
  });
  return [{ verdict: "ok", text, bootLines: hasPiHeader(chips) ? bootLines : [] }];
}
