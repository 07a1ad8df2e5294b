export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The errno name of a failed system call, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error ? String(error.code) : undefined;
}

/** Something a user wrote cannot be used. Whoever catches it knows the place. */
export class BadInput extends Error {
  readonly fix: string | undefined;
  /** Only where the catcher cannot know it. */
  readonly line: number | undefined;

  constructor(message: string, fix?: string, line?: number) {
    super(message);
    this.fix = fix;
    this.line = line;
  }
}
