import type { Session } from "./session.ts";
import type { Message } from "./topics.ts";

export const MOST_QUEUED = 1000;
/** After these, edges and timers get their turn. */
const MESSAGES_PER_TURN = 10;

type Outlet = Pick<Session, "isBackedUp" | "onceDrained" | "publish">;

/** Sends in order, off the edge path, and no faster than the broker takes it. */
export class Outbox {
  private readonly outlet: Outlet;
  private readonly everything: () => Iterator<Message>;
  private readonly onOverflow: () => void;
  private queue: Message[] = [];
  private bulk: Iterator<Message> | undefined;
  private isScheduled = false;

  /** `everything` makes each message only as it is sent, so it is never out of date, and takes no memory. */
  constructor(outlet: Outlet, everything: Outbox["everything"], onOverflow: () => void) {
    this.outlet = outlet;
    this.everything = everything;
    this.onOverflow = onOverflow;
  }

  send(message: Message): void {
    if (this.queue.push(message) > MOST_QUEUED) {
      this.queue = [];
      this.onOverflow();
      this.sendEverything();
    }
    this.schedule();
  }

  sendEverything(): void {
    this.bulk = this.everything();
    this.schedule();
  }

  close(): void {
    this.queue = [];
    this.bulk = undefined;
  }

  private schedule(): void {
    if (this.isScheduled) return;
    this.isScheduled = true;
    if (this.outlet.isBackedUp) this.outlet.onceDrained(() => this.flush());
    else setImmediate(() => this.flush());
  }

  private flush(): void {
    this.isScheduled = false;
    for (let sent = 0; sent < MESSAGES_PER_TURN; sent++) {
      const message: Message | undefined = this.queue.shift() ?? this.bulk?.next().value;
      if (!message) return;
      this.outlet.publish(message);
    }
    this.schedule();
  }
}
