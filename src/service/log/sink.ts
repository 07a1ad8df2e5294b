import { appendFile, fstatSync, mkdir, writeFile } from "node:fs";
import { dirname } from "node:path";

const MOST_WAITING_CHARACTERS = 256 * 1024;

export type Write = (text: string, done: (error?: Error | null) => void) => void;

/** Takes lines without ever making the caller wait. Past a bound, lines for a stalled reader are dropped. */
export class Sink {
  private readonly write: Write;
  private readonly onTrouble: (trouble: Error | number) => void;
  private waiting = "";
  private isWriting = false;
  private isFailing = false;
  private dropped = 0;
  private batchesBegun = 0;
  private waiters: { readonly batch: number; readonly resolve: () => void }[] = [];

  /** `onTrouble` hears of the first error in a row, and of how many lines were dropped once there is room. */
  constructor(write: Write, onTrouble: (trouble: Error | number) => void) {
    this.write = write;
    this.onTrouble = onTrouble;
  }

  push(line: string): void {
    if (this.waiting.length > MOST_WAITING_CHARACTERS) this.dropped++;
    else this.waiting += line;
    if (this.isWriting) return;
    this.isWriting = true;
    // Later, so that edges which are already waiting go first.
    setImmediate(() => this.writeWaiting());
  }

  /** Resolves once the lines so far have been written, whatever comes after them. */
  flush(): Promise<void> {
    return new Promise((resolve) => {
      if (this.isWriting) this.waiters.push({ batch: this.batchesBegun + (this.waiting === "" ? 0 : 1), resolve });
      else resolve();
    });
  }

  private writeWaiting(): void {
    const [text, dropped, batch] = [this.waiting, this.dropped, ++this.batchesBegun];
    this.waiting = "";
    this.dropped = 0;
    if (dropped > 0) this.onTrouble(dropped);
    this.write(text, (error) => {
      const isNews = error && !this.isFailing;
      this.isFailing = Boolean(error);
      if (isNews) this.onTrouble(error);
      for (const waiter of this.waiters) if (waiter.batch === batch) waiter.resolve();
      this.waiters = this.waiters.filter((waiter) => waiter.batch > batch);
      this.isWriting = this.waiting !== "";
      if (this.isWriting) this.writeWaiting();
    });
  }
}

/** Node queues writes to a pipe or socket, but blocks on a terminal or file, so those go through its thread pool. */
export function standardOutput(): Write {
  const target = fstatSync(1);
  if (target.isFIFO() || target.isSocket()) return (text, done) => process.stdout.write(text, done);
  return (text, done) => writeFile(1, text, done);
}

/** Opens the file for each write, which makes it safe to rotate. */
export function appendingTo(path: string): Write {
  return (text, done) => mkdir(dirname(path), { recursive: true }, () => appendFile(path, text, { mode: 0o640 }, done));
}
