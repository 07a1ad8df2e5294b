import { doorbell } from "../../rules/doorbell.ts";
import { SECOND } from "../../values/quantities.ts";
import type { Loggable } from "../throttle.ts";
import { type Log, REDACTED } from "./log.ts";

/** Logs what DIYAC has a message for, in its words and at its level. Returns false for all else. */
export function logAsDiyac(log: Log, happening: Loggable): boolean {
  if (
    happening.type === "change" &&
    happening.thing.startsWith(`${doorbell.name}.`) &&
    happening.cause.type !== "start"
  ) {
    log.info(happening.status.state === "ringing" ? "Start Doorbell" : "Stop Doorbell");
    return true;
  }
  if (happening.type !== "decision" || happening.decision.reader === undefined) return false;
  const { result, reason, credential: type, card, user = "USER NOT GIVEN", duration = 0 } = happening.decision;
  const token = card?.hex ?? REDACTED;
  const method = reason === "overspeed" ? reason : "bruteforce";
  if (result === "granted") log.info("ACCESS ALLOWED BY TOKEN", { token, type, user });
  else if (result === "denied") log.info("ACCESS DENIED BY TOKEN", { token, type });
  else if (result === "refused") log.info("ACCESS DENIED BY LOCKOUT", { token });
  else if (result === "lockout") log.info("Lockout started", { method, duration: duration / SECOND });
  else if (result === "lockout_ended") log.info("Lockout ended");
  else return false;
  return true;
}
