import { describeCause, type Happening, type Observer } from "../../engine/happening.ts";
import { describeStatus } from "../../engine/machine.ts";
import { Allowance } from "../allowance.ts";
import type { Log } from "./log.ts";

const SUSTAINED_LINE_MS = 10_000;
/** For each thing. Sorts are limited apart, so that its chatter cannot crowd out the warning about it. */
const BURST_LINES = { change: 50, event: 100, notice: 10 };

type Loggable = Extract<Happening, { type: keyof typeof BURST_LINES }>;

interface Throttle {
  readonly allowance: Allowance;
  /** The latest line that is being held back, and how many others it stands for. */
  held: { happening: Loggable; skipped: number } | undefined;
}

function logHappening(log: Log, happening: Loggable, skipped: number): void {
  const { thing } = happening;
  const suffix = skipped > 0 ? ` [${skipped} more left out]` : "";
  if (happening.type === "change") {
    const cause = describeCause(happening.cause);
    const fields = { thing, state: describeStatus(happening.status), cause };
    log.info(`{thing} {state}${cause ? " ({cause})" : ""}${suffix}`, fields);
  } else if (happening.type === "event") {
    log.debug(`{thing}: {event}${suffix}`, { thing, event: happening.name });
  } else {
    log[happening.level](`{thing} ${happening.message}${suffix}`, { thing });
  }
}

/** Logs what things do. Past the limit, only the latest line gets through, so the log always ends on the truth. */
export function happeningLogger(log: Log, { limited }: { readonly limited: boolean }): Observer {
  const throttles = new Map<string, Throttle>();

  function release(throttle: Throttle): void {
    if (!throttle.held) return;
    throttle.allowance.use();
    logHappening(log, throttle.held.happening, throttle.held.skipped);
    throttle.held = undefined;
  }

  return (happening) => {
    if (happening.type === "memory" || happening.type === "stop_levels") return;
    const key = `${happening.type} ${happening.thing}`;
    const throttle = throttles.get(key) ?? {
      allowance: new Allowance(BURST_LINES[happening.type], SUSTAINED_LINE_MS),
      held: undefined,
    };
    throttles.set(key, throttle);
    const { held } = throttle;
    throttle.held = { happening, skipped: held ? held.skipped + 1 : 0 };
    if (held) return;
    const wait = limited ? throttle.allowance.waitMs() : 0;
    if (wait === 0) release(throttle);
    else setTimeout(release, wait, throttle).unref();
  };
}
