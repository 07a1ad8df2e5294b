import { ask, converse } from "../control/client.ts";
import type { StatusReport } from "../control/control.ts";
import type { Card } from "../engine/decision.ts";
import { duration, formatDuration, HOUR, MILLISECOND, SECOND } from "../values/quantities.ts";
import { parseValue } from "../values/value-type.ts";
import { INSTALLED_CONFIG } from "./installed.ts";
import { print } from "./terminal.ts";
import { type AddOptions, addToken } from "./token.ts";

export async function enrol(user: string, options: AddOptions & { readonly wait: string }): Promise<number> {
  const { socket } = options;
  const patience = parseValue(duration(SECOND, HOUR), options.wait);
  const running = await ask<StatusReport>(socket, { command: "status" });
  const config = options.config === INSTALLED_CONFIG ? running.config : options.config;
  const deadline = AbortSignal.timeout(patience / MILLISECOND);
  for await (const result of converse<Card | "waiting">(socket, { command: "next_card" }, deadline)) {
    if (result !== "waiting") return addToken(user, { ...options, config, card: result.hex });
    print(`Show the card to a reader within ${formatDuration(patience)}.`);
  }
  throw new Error("no card was shown. Nothing was added");
}
