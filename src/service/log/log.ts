import { fstatSync } from "node:fs";
import { isatty } from "node:tty";
import { pino } from "pino";
import type { LogSettings } from "../../config/settings.ts";
import type { Report } from "../../text/report.ts";
import { formatLine, type Level, type LogRecord, type Style } from "./format.ts";
import { appendingTo, Sink, standardOutput, type Write } from "./sink.ts";

export type Fields = Readonly<Record<string, string | number | undefined>>;

/** `{name}` in a message stands for that field. Anything that may need redacting goes in a field. */
export type Log = Readonly<Record<Level, (message: string, fields?: Fields) => void>>;

export interface OpenLog extends Log {
  /** Resolves once all lines so far have been written. */
  flush(): Promise<void>;
  readonly settings: LogSettings;
  reconfigure(settings: LogSettings): void;
}

export const REDACTED = "-REDACTED-";
const LEVELS: Readonly<Record<Level, number>> = { debug: 20, info: 30, notice: 35, warning: 40, error: 50 };
const ALWAYS_REDACTED = ["code", "password"];
const NEVER_REDACTED = ["level", "time", "msg"];

interface Target {
  readonly name: string;
  readonly write: Write;
  readonly style: Style;
  readonly level: LogSettings["level"] | undefined;
  readonly redact: readonly string[] | undefined;
}

/** The variable is inherited, so it counts only if it describes this very stream. */
export function isJournal(descriptor: number): boolean {
  const { dev, ino } = fstatSync(descriptor);
  return process.env.JOURNAL_STREAM === `${dev}:${ino}`;
}

export function logReport(log: Log, report: Report): void {
  const levels = { error: "error", warning: "warning", note: "info" } as const;
  for (const diagnostic of report.diagnostics) log[levels[diagnostic.severity]](report.format(diagnostic));
}

function logOf(method: (level: Level) => Log[Level]): Log {
  return {
    debug: method("debug"),
    info: method("info"),
    notice: method("notice"),
    warning: method("warning"),
    error: method("error"),
  };
}

export function createLog(
  { level, redact = [] }: Pick<LogSettings, "level" | "redact">,
  write: (record: LogRecord) => void,
): Log {
  const keys = new Set([...ALWAYS_REDACTED, ...redact].filter((key) => !NEVER_REDACTED.includes(key)));
  const logger = pino(
    {
      level: level === "none" ? "silent" : level,
      customLevels: LEVELS,
      useOnlyCustomLevels: true,
      base: null,
      formatters: { level: (label) => ({ level: label }) },
      redact: {
        paths: [...keys].map((key) => `["${key}"]`),
        censor: (value) => (value === undefined ? value : REDACTED),
      },
    },
    { write: (line) => write(JSON.parse(line)) },
  );
  return logOf(
    (name) =>
      (message, fields = {}) =>
        logger[name](fields, "%s", message),
  );
}

function targetsOf(settings: LogSettings): Target[] {
  const { colour, file } = settings;
  const isColoured = colour === "on" || (colour === "auto" && isatty(1) && !process.env.NO_COLOR);
  const write = standardOutput();
  const output: Target = isJournal(1)
    ? { name: "the journal", write, style: "journal", level: settings.journal_level, redact: [] }
    : {
        name: "standard output",
        write,
        style: isColoured ? "colour" : "plain",
        level: undefined,
        redact: settings.display_redact,
      };
  if (!file) return [output];
  // The file comes first, since its troubles are told on standard output.
  return [
    { name: file, write: appendingTo(file), style: "plain", level: settings.file_level, redact: settings.file_redact },
    output,
  ];
}

function outletsFor(settings: LogSettings, warn: Log["warning"]): { readonly sink: Sink; readonly log: Log }[] {
  return targetsOf(settings).map(({ name, write, style, level = settings.level, redact = [] }) => {
    const sink = new Sink(write, (trouble) => {
      if (typeof trouble === "number") warn(`${trouble} lines were dropped, as ${name} was not taking them`);
      else warn(`cannot write the log to ${name} (${trouble.message}). Check its folder and the free space`);
    });
    const push = (record: LogRecord): void => sink.push(formatLine(record, settings.format, style));
    return { sink, log: createLog({ level, redact: [...(settings.redact ?? []), ...redact] }, push) };
  });
}

export function openLog(first: LogSettings): OpenLog {
  const log: Log = logOf((level) => (message, fields) => {
    for (const outlet of outlets) outlet.log[level](message, fields);
  });
  let settings = first;
  let outlets = outletsFor(settings, log.warning);
  return {
    ...log,
    get settings() {
      return settings;
    },
    reconfigure(next) {
      if (JSON.stringify(next) !== JSON.stringify(settings)) outlets = outletsFor(next, log.warning);
      settings = next;
    },
    async flush() {
      for (const { sink } of outlets) await sink.flush();
    },
  };
}
