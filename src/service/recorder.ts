import type { Clock } from "../engine/clock.ts";
import type { Audit } from "./audit.ts";
import { logAsDiyac } from "./log/diyac.ts";
import { logHappening } from "./log/happenings.ts";
import type { OpenLog } from "./log/log.ts";
import type { Recorder } from "./throttle.ts";

/** Sends each happening to the log and, if it is a decision, to the audit log. */
export function createRecorder(log: OpenLog, audit: Audit | undefined, clock: Clock): Recorder {
  return (happening, skipped) => {
    if (happening.type === "decision") audit?.record(happening.decision, clock.wall(), skipped);
    if (log.settings.format !== "diyac" || !logAsDiyac(log, happening)) logHappening(log, happening, skipped);
  };
}
