import { type Micros, NEVER } from "../values/quantities.ts";

/** Made once and set many times, so that a bouncing input allocates nothing. */
export class Timer {
  readonly fire: (due: Micros) => void;
  due: Micros = NEVER;
  /** Timers that are due together fire in the order in which they were set. */
  order = 0;
  /** Its place in the heap, or -1. */
  index = -1;

  constructor(fire: (due: Micros) => void) {
    this.fire = fire;
  }
}

function precedes(a: Timer, b: Timer): boolean {
  return a.due < b.due || (a.due === b.due && a.order < b.order);
}

/** A binary heap whose entries can be moved and removed in place. */
export class TimerQueue {
  readonly #heap: Timer[] = [];
  #setSoFar = 0;

  get first(): Timer | undefined {
    return this.#heap[0];
  }

  /** NEVER takes the timer out. */
  set(timer: Timer, due: Micros): void {
    const heap = this.#heap;
    timer.due = due;
    if (due !== NEVER) {
      timer.order = this.#setSoFar++;
      this.#settle(timer, timer.index < 0 ? heap.length : timer.index);
    } else if (timer.index >= 0) {
      const last = heap.pop();
      if (last && last !== timer) this.#settle(last, timer.index);
      timer.index = -1;
    }
  }

  /** Puts `timer` where it belongs, starting from the vacant place `vacancy`. */
  #settle(timer: Timer, vacancy: number): void {
    const heap = this.#heap;
    let index = vacancy;
    while (index > 0) {
      const parent = heap[(index - 1) >> 1] as Timer;
      if (!precedes(timer, parent)) break;
      index = this.#move(parent, index);
    }
    while (2 * index + 1 < heap.length) {
      const left = heap[2 * index + 1] as Timer;
      const right = heap[2 * index + 2];
      const child = right && precedes(right, left) ? right : left;
      if (!precedes(child, timer)) break;
      index = this.#move(child, index);
    }
    this.#move(timer, index);
  }

  /** Returns the place that the timer left. */
  #move(timer: Timer, index: number): number {
    const left = timer.index;
    this.#heap[index] = timer;
    timer.index = index;
    return left;
  }
}
