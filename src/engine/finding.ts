import type { Severity } from "../text/report.ts";

/** Something wrong with a thing that no single value shows. */
export interface Finding {
  readonly severity: Severity;
  /** The key whose line is blamed; the section's own line if it was left out. */
  readonly key: string;
  readonly message: string;
  readonly fix: string;
}

export function error(key: string, message: string, fix: string): Finding {
  return { severity: "error", key, message, fix };
}

export function warning(key: string, message: string, fix: string): Finding {
  return { severity: "warning", key, message, fix };
}
