import { readCode } from "../access/token-change.ts";
import type { Control } from "../control/control.ts";
import type { Decision } from "../engine/decision.ts";
import { userCommand } from "../engine/runner.ts";
import { strike } from "../outputs/strike.ts";
import { ACCESS } from "../rules/access/options.ts";
import type { Attempt } from "../rules/access/token.ts";
import { alarmOptions } from "../rules/alarm/options.ts";
import { BadInput } from "../text/errors.ts";
import { fold, quote } from "../text/words.ts";
import type { ThingState } from "./api-types.ts";
import type { AuditView } from "./audit-view.ts";
import { HttpError } from "./http.ts";

/** The keypad of the panel counts as one reader, with a lockout of its own. */
const PANEL_READER = "panel";
const VERDICT_PATIENCE_MS = 10_000;
const OPENING_COMMANDS = ["unlock", "hold_open", "disarm"];

export function wordsOf(line: string): string[] {
  return line.split(/\s+/).filter(Boolean);
}

/**
 * Doors and alarms audit their own commands. This covers a strike that has no door or was unlocked already, and what
 * goes to another board, which cannot know who sent it.
 */
export function giveCommand(
  control: Control,
  audit: AuditView,
  id: string,
  words: readonly string[],
  sender: string,
): ThingState {
  let isAudited = false;
  const stopListening = control.listen((happening) => {
    isAudited ||= happening.type === "decision" && happening.decision.result === "granted";
  });
  try {
    const report = control.do(id, words, sender);
    const [kind, name] = [control.config.house.get(report.id)?.kind, fold(words[0] ?? "")];
    if (!isAudited && report.state === "on" && kind === strike)
      audit.add({ place: report.id, result: "granted", reason: `switched on by ${sender}` });
    if (kind?.mirrors === strike ? name !== "off" : kind?.mirrors && OPENING_COMMANDS.includes(name))
      audit.add({ place: report.id, result: "granted", reason: `${name} sent by ${sender}` });
    return report;
  } finally {
    stopListening();
  }
}

/** As at an alarm's own reader: a good code disarms it or arms it, within the token's limits. */
export async function enterCode(control: Control, id: string, code: string, sender: string): Promise<ThingState> {
  if (!control.config.house.getAs(alarmOptions, id))
    throw new BadInput(`${quote(id)} is no alarm`, "Give its full id.");
  const shown = readCode(code);
  const attempt: Attempt = { name: "attempt", place: id, reader: PANEL_READER, shown, needsBoth: false, alarm: id };
  const decisions: Decision[] = [];
  const isVerdict = ({ reader, result }: Decision): boolean =>
    reader === PANEL_READER && ["granted", "denied", "refused"].includes(result);
  let stopWaiting = (): void => undefined;
  await new Promise<void>((resolve) => {
    const patience = setTimeout(resolve, VERDICT_PATIENCE_MS);
    const stopListening = control.listen((happening) => {
      if (happening.type !== "decision" || happening.decision.place !== id) return;
      decisions.push(happening.decision);
      if (isVerdict(happening.decision)) resolve();
    });
    stopWaiting = () => {
      clearTimeout(patience);
      stopListening();
    };
    control.give(ACCESS, userCommand(attempt, sender));
  }).finally(() => stopWaiting());
  const verdict = decisions.find(isVerdict);
  // Nothing in the answer may give a duress code away.
  const obstacle =
    verdict?.result === "granted" ? decisions.find(({ reason }) => reason.startsWith("not armed")) : verdict;
  if (!verdict || obstacle) throw new HttpError(409, obstacle?.reason ?? "the code was not checked in time");
  return control.report(id);
}
