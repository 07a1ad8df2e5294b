import { type Micros, NEVER } from "../values/quantities.ts";
import type { Clock } from "./clock.ts";
import type { Command } from "./command.ts";
import type { Cause, Happening } from "./happening.ts";
import type { Input } from "./machine.ts";
import { TimerQueue } from "./timer-queue.ts";

interface Recipient {
  take(input: Input<Command>, cause: Cause, at: Micros): void;
  reportMemory(): void;
}

interface Delivery {
  readonly recipient: Recipient;
  readonly input: Input<Command>;
  readonly cause: Cause;
  readonly at: Micros;
  next: Delivery | undefined;
}

/** Puts steps in order: each runs to its end before the next, and observers wait for them all. */
export class Dispatcher {
  readonly clock: Clock;
  readonly timers = new TimerQueue();
  stopLevelsMoved = false;
  #first: Delivery | undefined;
  #last: Delivery | undefined;
  #happenings: Happening[] = [];
  #remembering: Recipient[] = [];

  constructor(clock: Clock) {
    this.clock = clock;
  }

  enqueue(recipient: Recipient, input: Input<Command>, cause: Cause, at: Micros): void {
    const delivery: Delivery = { recipient, input, cause, at, next: undefined };
    if (this.#last) this.#last.next = delivery;
    else this.#first = delivery;
    this.#last = delivery;
  }

  tell(happening: Happening): void {
    this.#happenings.push(happening);
  }

  mayRemember(recipient: Recipient): void {
    this.#remembering.push(recipient);
  }

  /** Runs the waiting steps, and all that follow from them. */
  settle(): void {
    for (let delivery = this.#first; delivery; delivery = delivery.next) {
      delivery.recipient.take(delivery.input, delivery.cause, delivery.at);
    }
    this.#first = undefined;
    this.#last = undefined;
  }

  fireTimersUpTo(time: Micros): void {
    for (let timer = this.timers.first; timer && timer.due <= time; timer = this.timers.first) {
      const { due } = timer;
      this.timers.set(timer, NEVER);
      timer.fire(due);
      this.settle();
    }
  }

  /** Hands over what has happened since the last call. */
  takeHappenings(): readonly Happening[] {
    for (const recipient of this.#remembering) recipient.reportMemory();
    const happenings = this.#happenings;
    this.#remembering = [];
    this.#happenings = [];
    return happenings;
  }
}
