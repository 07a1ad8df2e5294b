import { fstatSync } from "node:fs";
import { isatty } from "node:tty";
import { pino } from "pino";
import type { LogSettings } from "../../config/settings.ts";
import { formatLine, type Level, type LogRecord, type Style } from "./format.ts";
import { appendingTo, Sink, standardOutput } from "./sink.ts";

export type Fields = Readonly<Record<string, string | number | undefined>>;

/** `{name}` in a message stands for that field. Anything that may need redacting goes in a field. */
export type Log = Readonly<Record<Level, (message: string, fields?: Fields) => void>>;

export interface OpenLog extends Log {
  /** Resolves once all lines so far have been written. */
  flush(): Promise<void>;
}

const LEVELS: Readonly<Record<Level, number>> = { debug: 20, info: 30, notice: 35, warning: 40, error: 50 };
const ALWAYS_REDACTED = ["code", "token", "password"];
const NEVER_REDACTED = ["level", "time", "msg"];

/** The variable is inherited, so it counts only if it describes this very stream. */
export function isJournal(descriptor: number): boolean {
  const { dev, ino } = fstatSync(descriptor);
  return process.env.JOURNAL_STREAM === `${dev}:${ino}`;
}

function styleOfStandardOutput({ colour }: LogSettings): Style {
  if (isJournal(1)) return "journal";
  return colour === "on" || (colour === "auto" && isatty(1) && !process.env.NO_COLOR) ? "colour" : "plain";
}

export function createLog({ level, redact = [] }: LogSettings, write: (record: LogRecord) => void): Log {
  const keys = new Set([...ALWAYS_REDACTED, ...redact].filter((key) => !NEVER_REDACTED.includes(key)));
  const logger = pino(
    {
      level,
      customLevels: LEVELS,
      useOnlyCustomLevels: true,
      base: null,
      formatters: { level: (label) => ({ level: label }) },
      redact: { paths: [...keys].map((key) => `["${key}"]`), censor: "-REDACTED-" },
    },
    { write: (line) => write(JSON.parse(line)) },
  );
  const method =
    (name: Level): Log[Level] =>
    (message, fields = {}) =>
      logger[name](fields, "%s", message);
  return {
    debug: method("debug"),
    info: method("info"),
    notice: method("notice"),
    warning: method("warning"),
    error: method("error"),
  };
}

export function openLog(settings: LogSettings): OpenLog {
  const open = (name: string, write: ReturnType<typeof appendingTo>, style: Style): { sink: Sink; style: Style } => {
    const onTrouble = (trouble: Error | number): void => {
      if (typeof trouble === "number") log.warning(`${trouble} lines were dropped, as ${name} was not taking them`);
      else log.warning(`cannot write the log to ${name} (${trouble.message}). Check its folder and the free space`);
    };
    return { sink: new Sink(write, onTrouble), style };
  };
  const { file, format } = settings;
  const targets = [open("standard output", standardOutput(), styleOfStandardOutput(settings))];
  if (file) targets.push(open(file, appendingTo(file), "plain"));
  const log = createLog(settings, (record) => {
    for (const { sink, style } of targets) sink.push(formatLine(record, format, style));
  });
  return {
    ...log,
    async flush() {
      // The file first, since its troubles are told on standard output.
      for (const { sink } of targets.toReversed()) await sink.idle();
    },
  };
}
