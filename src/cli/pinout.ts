import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Config } from "../config/config.ts";
import { namedPinsOf } from "../config/named-pins.ts";
import { ask } from "../control/client.ts";
import type { StatusReport } from "../control/control.ts";
import { describeDuty } from "../simulate/simulation.ts";
import { printable } from "../text/words.ts";
import { formatPin } from "../values/pin.ts";
import { drawHeader } from "./header-drawing.ts";
import { INSTALLED_CONFIG } from "./installed.ts";
import { EXIT, loadConfigOrComplain, print, printTable } from "./terminal.ts";

/** By pin. */
function usesOf({ house }: Config): Map<string, string> {
  return new Map(
    house.things.flatMap((thing) =>
      namedPinsOf(thing).map(({ pin, key }) => [pin, key ? `${thing.id} ${key}` : thing.id]),
    ),
  );
}

function inNumberOrder(a: string, b: string): number {
  const padded = (pin: string): string => pin.replace(/\d+$/, (digits) => digits.padStart(4, "0"));
  return padded(a) < padded(b) ? -1 : 1;
}

export async function pinout(given: string | undefined, { socket }: { readonly socket: string }): Promise<number> {
  const running = await ask<StatusReport>(socket, { command: "status" }).catch(() => undefined);
  const path = given ?? running?.config ?? (existsSync(INSTALLED_CONFIG) ? INSTALLED_CONFIG : undefined);
  const config = path === undefined ? undefined : loadConfigOrComplain(path);
  if (path !== undefined && !config) return EXIT.badInput;
  const uses = config ? usesOf(config) : new Map<string, string>();
  const duties = path !== undefined && running?.config === resolve(path) ? running.pins : undefined;
  const levelOf = (pin: string): string => (duties?.[pin] === undefined ? "" : describeDuty(duties[pin] / 100));

  const drawn = new Set<string>();
  const drawing = drawHeader((line) => {
    const pin = formatPin({ line });
    drawn.add(pin);
    return { use: uses.get(pin), level: levelOf(pin) };
  });
  print(...drawing.map(printable));
  const others = [...uses].filter(([pin]) => !drawn.has(pin)).sort(([a], [b]) => inNumberOrder(a, b));
  if (others.length > 0) printTable([["PIN", "LEVEL", "USE"], ...others.map(([pin, use]) => [pin, levelOf(pin), use])]);
  if (config && !duties) print("Levels show while this config is running, to those who may use its socket.");
  return EXIT.fine;
}
