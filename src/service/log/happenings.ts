import type { Decision } from "../../engine/decision.ts";
import { describeCause, isRoutine } from "../../engine/happening.ts";
import { describeStatus } from "../../engine/machine.ts";
import { wordDecision } from "../../rules/access/wording.ts";
import type { Loggable } from "../throttle.ts";
import type { Level } from "./format.ts";
import type { Log } from "./log.ts";

const DECISION_LEVELS: Readonly<Record<Decision["result"], Level>> = {
  granted: "info",
  pending: "info",
  locked: "info",
  armed: "notice",
  disarmed: "notice",
  tokens: "notice",
  denied: "notice",
  refused: "notice",
  lockout_ended: "notice",
  lockout: "warning",
  alert: "warning",
};

export function logHappening(log: Log, happening: Loggable, skipped: number): void {
  const { thing } = happening;
  const suffix = skipped > 0 ? ` [${skipped} more left out]` : "";
  switch (happening.type) {
    case "change": {
      const cause = describeCause(happening.cause);
      const fields = { thing, state: describeStatus(happening.status), cause };
      log[isRoutine(happening) ? "debug" : "info"](`{thing} {state}${cause ? " ({cause})" : ""}${suffix}`, fields);
      return;
    }
    case "event":
      log.debug(`{thing}: {event}${suffix}`, { thing, event: happening.name });
      return;
    case "notice":
      log[happening.level](`{thing} ${happening.message}${suffix}`, { thing });
      return;
    case "decision": {
      const { template, fields } = wordDecision(happening.decision);
      log[DECISION_LEVELS[happening.decision.result]](`${template}${suffix}`, fields);
    }
  }
}
