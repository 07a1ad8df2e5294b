import { type Micros, NEVER } from "../values/quantities.ts";
import type { Command } from "./command.ts";
import type { Happening } from "./happening.ts";
import type { Input } from "./machine.ts";
import { createTimerQueue, type TimerQueue } from "./timer-queue.ts";

/** Makes a machine take one step. */
export type Take = (input: Input<Command>, at: Micros) => void;

type SetTimer = (name: string, due: Micros) => void;

/** Puts steps in order: each runs to its end before the next, and observers wait for them all. */
export interface Dispatcher {
  readonly timers: TimerQueue;
  enqueue(take: Take, input: Input<Command>): void;
  /** Runs the waiting steps, and all that follow from them. */
  settle(at: Micros): void;
  fireTimersUpTo(time: Micros): void;
  /** Returns what calls `set`, in order, but the last time only once the steps have run and written their outputs. */
  postponing(set: SetTimer): SetTimer;
  tell(happening: Happening): void;
  /** For work that must not come between an edge and its output. It runs once, however often it is asked for. */
  defer(work: () => void): void;
  /** Does the deferred work, and hands over what has happened since the last call. */
  takeHappenings(): readonly Happening[];
}

interface Delivery {
  readonly take: Take;
  readonly input: Input<Command>;
  next: Delivery | undefined;
}

export function createDispatcher(): Dispatcher {
  const timers = createTimerQueue();
  const { first: firstTimer, set: setTimer } = timers;
  const deferred = new Set<() => void>();
  /** The next step. Mostly there is just one, which then needs no Delivery. */
  let nextTake: Take | undefined;
  let nextInput: Input<Command>;
  let first: Delivery | undefined;
  let last: Delivery | undefined;
  let postponed: SetTimer | undefined;
  let postponedName = "";
  let postponedDue: Micros = NEVER;
  let happenings: Happening[] = [];

  function settle(at: Micros): void {
    while (nextTake !== undefined) {
      const take = nextTake;
      const input = nextInput;
      if (first === undefined) {
        nextTake = undefined;
      } else {
        ({ take: nextTake, input: nextInput, next: first } = first);
      }
      take(input, at);
    }
    last = undefined;
    postponed?.(postponedName, postponedDue);
    postponed = undefined;
  }

  return {
    timers,
    settle,
    enqueue(take, input) {
      if (nextTake === undefined) {
        nextTake = take;
        nextInput = input;
        return;
      }
      const delivery: Delivery = { take, input, next: undefined };
      if (first === undefined) first = delivery;
      else (last as Delivery).next = delivery;
      last = delivery;
    },
    postponing: (set) => (name, due) => {
      postponed?.(postponedName, postponedDue);
      postponed = set;
      postponedName = name;
      postponedDue = due;
    },
    fireTimersUpTo(time) {
      for (let timer = firstTimer(); timer && timer.due <= time; timer = firstTimer()) {
        const { due } = timer;
        setTimer(timer, NEVER);
        timer.fire(due);
        settle(due);
      }
    },
    tell(happening) {
      happenings.push(happening);
    },
    defer(work) {
      deferred.add(work);
    },
    takeHappenings() {
      if (deferred.size > 0) {
        for (const work of deferred) work();
        deferred.clear();
      }
      const taken = happenings;
      happenings = [];
      return taken;
    },
  };
}
