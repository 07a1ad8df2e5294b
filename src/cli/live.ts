import { writeFileSync } from "node:fs";
import { localMs } from "../calendar/local-time.ts";
import { ask, converse } from "../control/client.ts";
import type { ReloadReport, StatusReport, ThingReport, WatchReport, WhyReport } from "../control/control.ts";
import { isJournal } from "../service/log/log.ts";
import { printable } from "../text/words.ts";
import { DAY, duration, formatDuration, HOUR, MILLISECOND, MINUTE, SECOND } from "../values/quantities.ts";
import { parseValue } from "../values/value-type.ts";
import { complain, EXIT, print, printTable } from "./terminal.ts";

/** The commands that talk to a running service. */

export interface LiveOptions {
  readonly socket: string;
  readonly json?: boolean;
}

function localTime(iso: string): string {
  return new Date(localMs(Date.parse(iso), undefined)).toISOString().slice(0, -1).replace("T", " ");
}

function whenText(iso: string): string {
  const age = Math.max(0, Date.now() - Date.parse(iso)) * MILLISECOND;
  const unit = [DAY, HOUR, MINUTE].find((size) => age >= 2 * size) ?? SECOND;
  return `${localTime(iso).slice(0, -4)} (${age < SECOND ? "just now" : `${formatDuration(age - (age % unit))} ago`})`;
}

export async function status({ socket, json }: LiveOptions): Promise<number> {
  const report = await ask<StatusReport>(socket, { command: "status" });
  if (json) print(JSON.stringify(report));
  else
    printTable(report.things.map(({ id, text = "-", since }) => [id, text, since ? `since ${whenText(since)}` : ""]));
  return EXIT.fine;
}

export async function watch({ socket, json }: LiveOptions): Promise<number> {
  for await (const report of converse<WatchReport>(socket, { command: "watch" }, new AbortController().signal)) {
    if (!process.stdout.writable) return EXIT.fine;
    print(json ? JSON.stringify(report) : printable(`${localTime(report.time).slice(11)}  ${report.text}`));
  }
  throw new Error("the service has stopped, or cut this watch off for reading too slowly");
}

export async function doCommand(id: string, words: readonly string[], { socket }: LiveOptions): Promise<number> {
  const report = await ask<ThingReport>(socket, {
    command: "do",
    id,
    words: words.flatMap((word) => word.trim().split(/\s+/)),
  });
  print(printable(`${report.id} ${report.text ?? ""}`.trimEnd()));
  return EXIT.fine;
}

export async function why(id: string, { socket, json }: LiveOptions): Promise<number> {
  const report = await ask<WhyReport>(socket, { command: "why", id });
  const { text, since, causes, refusals } = report;
  const lines = [
    since ? `${report.id} is ${text} since ${whenText(since)}` : `${report.id} has no state of its own`,
    ...causes.map((cause) => `  because ${cause}`),
    ...(refusals.length > 0 ? ["Latest refusals:"] : []),
    ...refusals.map(({ time, reason }) => `  ${whenText(time)}  ${reason}`),
  ];
  print(json ? JSON.stringify(report) : lines.map(printable).join("\n"));
  return EXIT.fine;
}

export async function record(
  file: string | undefined,
  { socket, last }: LiveOptions & { readonly last: string },
): Promise<number> {
  const text = await ask<string>(socket, { command: "record", lastMicros: parseValue(duration(), last) });
  if (file) writeFileSync(file, `${text}\n`);
  else print(text);
  return EXIT.fine;
}

export async function reload({ socket }: LiveOptions): Promise<number> {
  const { summary, warnings } = await ask<ReloadReport>(socket, { command: "reload" });
  // Under systemctl, the service has already put all this in the same log.
  if (isJournal(1)) return EXIT.fine;
  for (const warning of warnings) complain("warning", warning);
  print(printable(summary));
  return EXIT.fine;
}
