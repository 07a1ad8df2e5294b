import { fold } from "../../text/words.ts";
import type { Entry } from "../document.ts";
import type { DiyacSettings } from "./diyac-settings.ts";

const LEVELS: ReadonlyMap<string, string> = new Map([
  ["dbug", "debug"],
  ["info", "info"],
  ["note", "notice"],
  ["warn", "warning"],
  ["errr", "error"],
  ["none", "none"],
]);
const DATA_KEYS = ["token", "type", "user", "method", "duration"];
const LONGEST_PATTERN = 100;

/** DIYAC takes each name for a regular expression. Only a few keys can come up, so they are matched here. */
function redactedKeys(names: readonly string[]): string {
  const matches = (name: string, key: string): boolean => {
    try {
      return name.length <= LONGEST_PATTERN && new RegExp(`^(?:${name})$`, "i").test(key);
    } catch {
      return false;
    }
  };
  return DATA_KEYS.filter((key) => names.some((name) => matches(name, key))).join(", ");
}

/** The keys of `[log]`. */
export function diyacLogEntries(settings: DiyacSettings, resolvePath: (path: string) => string): Entry[] {
  const level = (destination: string, key: string, ifAbsent: string, ifUnknown: string): Entry[] => {
    const path = `logging.${destination}.level`;
    const written = settings.text(path);
    const known = written === undefined ? ifAbsent : LEVELS.get(fold(written));
    if (!known)
      settings.report.warning(
        settings.lineOf(path),
        `${path} is no level, and counts as ${ifUnknown}`,
        "Use DBUG, INFO, NOTE, WARN, ERRR or NONE.",
      );
    return settings.entry(path, key, known ?? ifUnknown);
  };
  const redact = (path: string, key: string): Entry[] => settings.entry(path, key, redactedKeys(settings.names(path)));

  if (settings.text("logging.syslog.level") === undefined) {
    settings.note(
      "logging",
      "the syslog gets INFO lines, so that it shows each decision; DIYAC's default was NOTE",
      "Set logging.syslog.level to change it.",
    );
  }
  const file = settings.text("logging.file.path");
  return [
    ...settings.entry("logging", "format", "diyac"),
    ...level("display", "level", "info", "none"),
    ...level("syslog", "journal_level", "info", "notice"),
    ...settings.entry(
      "logging.display.colour",
      "colour",
      settings.text("logging.display.colour") === "true" ? "auto" : "off",
    ),
    ...(file
      ? [
          ...settings.entry("logging.file.path", "file", resolvePath(file)),
          ...level("file", "file_level", "info", "none"),
        ]
      : []),
    ...redact("logging.redact", "redact"),
    ...redact("logging.file.redact", "file_redact"),
    ...redact("logging.display.redact", "display_redact"),
  ];
}
