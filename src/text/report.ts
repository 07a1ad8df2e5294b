import { BadInput } from "./errors.ts";
import { printable } from "./words.ts";

/** A note tells of something that is neither wrong nor obvious. */
export type Severity = "error" | "warning" | "note";

export interface Diagnostic {
  readonly severity: Severity;
  /** Undefined where the file as a whole is meant. */
  readonly line: number | undefined;
  readonly message: string;
  readonly fix: string | undefined;
}

/** Also the most warnings that are kept. */
export const MOST_ERRORS = 200;

/** Collects everything that is wrong with one file, so that it can be told at once. */
export class Report {
  readonly file: string;
  private readonly found: Diagnostic[] = [];
  private errorCount = 0;
  private warningCount = 0;

  constructor(file: string) {
    this.file = file;
  }

  get errors(): number {
    return this.errorCount;
  }

  /** In the order of the file's lines. */
  get diagnostics(): Diagnostic[] {
    const place = ({ line }: Diagnostic): number => line ?? Number.MAX_SAFE_INTEGER;
    return [...this.found].sort((a, b) => place(a) - place(b));
  }

  error(line: number | undefined, message: string, fix?: string): void {
    this.found.push({ severity: "error", line, message, fix });
    if (++this.errorCount === MOST_ERRORS) throw new TooManyErrors();
  }

  warning(line: number | undefined, message: string, fix?: string): void {
    if (++this.warningCount <= MOST_ERRORS) this.found.push({ severity: "warning", line, message, fix });
  }

  note(line: number | undefined, message: string, fix?: string): void {
    this.found.push({ severity: "note", line, message, fix });
  }

  /** Records a BadInput as an error, and throws anything else on. */
  blame(error: unknown, line?: number): undefined {
    if (!(error instanceof BadInput)) throw error;
    this.error(error.line ?? line, error.message, error.fix);
    return undefined;
  }

  /** Runs `read`, and records the BadInput that it may throw as an error at `line`. */
  attempt<T>(line: number | undefined, read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      return this.blame(error, line);
    }
  }

  /** Runs the reading of the whole file. Gives its result only if no error was found. */
  conclude<T>(read: () => T): T | undefined {
    const result = this.survive(read);
    return this.errorCount === 0 ? result : undefined;
  }

  /** Runs a part of the reading. Gives nothing if the reading cannot go on. */
  survive<T>(read: () => T): T | undefined {
    try {
      return this.attempt(undefined, read);
    } catch (error) {
      if (!(error instanceof TooManyErrors)) throw error;
      this.error(undefined, `stopped after ${MOST_ERRORS} errors`, "Check that this is the right file.");
      return undefined;
    }
  }

  format({ severity, line, message, fix }: Diagnostic): string {
    const place = line === undefined ? this.file : `${this.file}:${line}`;
    return printable(`${place}: ${severity}: ${message}.${fix ? ` ${fix}` : ""}`);
  }
}

class TooManyErrors extends Error {}
