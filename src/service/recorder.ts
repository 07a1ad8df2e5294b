import type { LogSettings } from "../config/settings.ts";
import type { Clock } from "../engine/clock.ts";
import type { Audit } from "./audit.ts";
import { logAsDiyac } from "./log/diyac.ts";
import { logHappening } from "./log/happenings.ts";
import type { Log } from "./log/log.ts";
import type { Recorder } from "./throttle.ts";

/** Sends each happening to the log and, if it is a decision, to the audit log. */
export function createRecorder(
  log: Log,
  format: LogSettings["format"],
  audit: Audit | undefined,
  clock: Clock,
): Recorder {
  return (happening, skipped) => {
    if (happening.type === "decision") audit?.record(happening.decision, clock.wall(), skipped);
    if (format !== "diyac" || !logAsDiyac(log, happening)) logHappening(log, happening, skipped);
  };
}
