import { type Micros, NEVER } from "../values/quantities.ts";

/** Made once and set many times, so that a bouncing input allocates nothing. */
export interface Timer {
  readonly fire: (due: Micros) => void;
  due: Micros;
  /** Timers that are due together fire in the order in which they were set. */
  order: number;
  /** Its place in the heap, or -1. */
  index: number;
}

export interface TimerQueue {
  first(): Timer | undefined;
  /** NEVER takes the timer out. */
  set(timer: Timer, due: Micros): void;
}

export function createTimer(fire: Timer["fire"]): Timer {
  return { fire, due: NEVER, order: 0, index: -1 };
}

function precedes(a: Timer, b: Timer): boolean {
  return a.due < b.due || (a.due === b.due && a.order < b.order);
}

/** A binary heap whose entries can be moved and removed in place. */
export function createTimerQueue(): TimerQueue {
  const heap: (Timer | undefined)[] = [undefined];
  let size = 0;
  let setSoFar = 0;

  /** Returns the place that the timer left. */
  function move(timer: Timer, index: number): number {
    const left = timer.index;
    heap[index] = timer;
    timer.index = index;
    return left;
  }

  /** Puts `timer` where it belongs, starting from a vacant place. */
  function place(timer: Timer, vacancy: number): void {
    let index = vacancy;
    while (index > 0) {
      const parent = heap[(index - 1) >> 1] as Timer;
      if (!precedes(timer, parent)) break;
      index = move(parent, index);
    }
    while (2 * index + 1 < size) {
      const left = heap[2 * index + 1] as Timer;
      const right = heap[2 * index + 2];
      const child = right && precedes(right, left) ? right : left;
      if (!precedes(child, timer)) break;
      index = move(child, index);
    }
    move(timer, index);
  }

  function set(timer: Timer, due: Micros): void {
    const { index } = timer;
    timer.due = due;
    if (due !== NEVER) {
      timer.order = setSoFar++;
      place(timer, index < 0 ? size++ : index);
    } else if (index >= 0) {
      const last = heap[--size] as Timer;
      heap[size] = undefined;
      if (last !== timer) place(last, index);
      timer.index = -1;
    }
  }

  return { first: () => heap[0], set };
}
