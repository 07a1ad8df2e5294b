import { LONG_AGO, type Micros, NEVER } from "../values/quantities.ts";
import type { Clock } from "./clock.ts";
import type { Command } from "./command.ts";
import type { Dispatcher, Take } from "./dispatcher.ts";
import type { House, Thing } from "./kind.ts";
import {
  type Cause,
  type Change,
  type Emitted,
  type Input,
  type Machine,
  NOT_STARTED,
  type Status,
  type Turn,
  UNAVAILABLE,
} from "./machine.ts";
import type { Oracle } from "./oracle.ts";
import type { Output } from "./output.ts";
import type { Snapshot } from "./snapshot.ts";
import { createTimer, type Timer } from "./timer-queue.ts";

const AT_START: Cause = { type: "start" };
const NO_STATUS: Status = { state: NOT_STARTED };
const AWAY: Status = { state: UNAVAILABLE };
const IDLE: Machine = { start: () => undefined, step: () => undefined };

/** A running thing: it holds the machine's state and carries out its effects. */
export interface Actor {
  readonly thing: Thing;
  /** By event. */
  readonly listeners: Map<string, Take[]>;
  readonly watchers: Take[];
  status: Status;
  changedAt: Micros;
  readonly watchesClock: boolean;
  /** `previous` is its state under other options, at a reload. */
  start(levels: readonly boolean[], stored: unknown, timeShift: Micros, previous: unknown): void;
  /** In place of `start`. */
  resume(snapshot: Snapshot): void;
  snapshot(): Snapshot;
  /** Whether its chip is away. Its machine goes on, and its status is hidden. */
  isAway(): boolean;
  /** Before it starts or resumes. */
  beginAway(): void;
  reach(input: Extract<Input, { type: "reach" }>, at: Micros): void;
  /** Ends its timers, for good. */
  retire(): void;
  emit(name: string, detail: unknown, at: Micros): void;
  readonly take: Take;
}

export interface Stage {
  readonly house: House;
  readonly clock: Clock;
  readonly dispatcher: Dispatcher;
  /** Throws if there is none. */
  actorOf(id: string): Actor;
  reportStopLevels(): void;
  ask(oracle: Oracle, question: unknown, id: string, cause: Cause, at: Micros): void;
}

/** How often one chain of causes may pass from a thing to the same other, before it counts as a loop. */
const MOST_ROUNDS = 2;

function timesCommanded(sender: string, target: string, cause: Cause): number {
  let times = 0;
  for (let link: Cause | undefined = cause; link !== undefined; link = (link as { cause?: Cause }).cause) {
    if (link.type === "command" && link.sender === sender && link.target === target) times++;
  }
  return times;
}

function isSameOtherwise(a: Status, b: Status): boolean {
  return a.level === b.level && a.value === b.value && a.detail === b.detail && a.shared === b.shared;
}

/** The edge path uses closures and counted loops: in unoptimised V8, properties and iterators cost far more. */
export function createActor(thing: Thing, outputs: readonly Output[], stage: Stage): Actor {
  const { house, clock, dispatcher, actorOf, reportStopLevels, ask } = stage;
  const { id, kind } = thing;
  const { enqueue, tell, defer, postponing, timers: timerQueue } = dispatcher;
  const machine = kind.machine?.(thing, house) ?? IDLE;
  const {
    listens = [],
    watches = [],
    watchesClock = false,
    start: startMachine,
    step,
    status: ownStatus,
    remember,
  } = machine;
  const hasOutcome = ownStatus !== undefined || remember !== undefined;
  const actsInPresent = kind.role === "output";
  const listeners = new Map<string, Take[]>();
  const watchers: Take[] = [];
  const timers = new Map<string, Timer>();
  let statusFrom = ownStatus;
  let state: unknown;
  let now: Micros = 0;
  let cause: Cause = AT_START;
  let isMuted = false;
  let rememberedJson: string | undefined;

  const turn: { -readonly [Key in keyof Turn]: Turn[Key] } = {
    now,
    wall: () => clock.wall(),
    statusOf: (other) => actorOf(other).status,
    changedAt: (other) => actorOf(other).changedAt,
    isHeard: (event) => listeners.has(event),
    drive(line, duty, until) {
      const output = outputs[line];
      if (!output) throw new Error(`${id} has no output line ${line}`);
      if (output.drive(duty, until)) defer(reportStopLevels);
    },
    tune: (line, hertz) => outputs[line]?.tune(hertz),
    emit(name, detail) {
      const event: Emitted = { type: "event", thing: id, name, detail, at: now, cause };
      tell(event);
      const takers = listeners.get(name);
      if (takers !== undefined)
        for (let index = 0; index < takers.length; index++) enqueue(takers[index] as Take, event);
    },
    command(target, command) {
      if (isMuted) return;
      if (timesCommanded(id, target, cause) >= MOST_ROUNDS) mute(target);
      else enqueue(actorOf(target).take, { type: "command", sender: id, target, command, cause });
    },
    setTimer: postponing((name, due) => {
      const timer = timers.get(name) ?? (due === NEVER ? undefined : makeTimer(name));
      if (timer && timer.due !== due) timerQueue.set(timer, due);
    }),
    ask: (oracle, question) => ask(oracle, question, id, cause, now),
    refuse: (reason) => tell({ type: "refusal", thing: id, at: now, reason }),
    decide: (decision) => tell({ type: "decision", thing: id, at: now, decision }),
    notice: (level, message) => tell({ type: "notice", thing: id, at: now, level, message }),
  };

  function take(input: Input<Command>, at: Micros): void {
    now = actsInPresent ? clock.now() : at;
    turn.now = now;
    cause = input;
    const next = step(state, input, turn);
    if (next === state) return;
    state = next;
    if (hasOutcome) publish();
  }

  function publish(): void {
    if (remember !== undefined) defer(reportMemory);
    if (statusFrom === undefined) return;
    const status = statusFrom(state);
    const before = actor.status;
    if (status.state === before.state && isSameOtherwise(status, before)) return;
    const change: Change = { type: "change", thing: id, status, was: before.state, at: now, cause };
    actor.status = status;
    tell(change);
    if (before !== NO_STATUS) actor.changedAt = now;
    for (let index = 0; index < watchers.length; index++) enqueue(watchers[index] as Take, change);
  }

  function reportMemory(): void {
    const memory = remember?.(state);
    const json = JSON.stringify(memory);
    if (json === rememberedJson) return;
    rememberedJson = json;
    tell({ type: "memory", thing: id, memory, isUrgent: kind.hasUrgentMemory === true });
  }

  function makeTimer(name: string): Timer {
    const input: Input = { type: "timer", name };
    const timer = createTimer((due) => take(input, due));
    timers.set(name, timer);
    return timer;
  }

  function mute(target: string): void {
    turn.notice(
      "warning",
      `was cut off: it kept commanding ${target} in a feedback loop. homewire check shows the loop`,
    );
    isMuted = true;
    defer(() => {
      isMuted = false;
    });
  }

  /** A thing that starts later tells its first status to those that are already watching. */
  function subscribe(): void {
    for (const { thing: other, event } of listens) {
      const { listeners: theirs } = actorOf(other);
      theirs.set(event, [...(theirs.get(event) ?? []), take]);
    }
    for (const other of watches) actorOf(other).watchers.push(take);
  }

  function start(levels: readonly boolean[], stored: unknown, timeShift: Micros, previous: unknown): void {
    now = clock.now();
    turn.now = now;
    const memory = stored === undefined ? undefined : kind.memory?.safeParse(stored);
    if (memory?.success === false) turn.notice("warning", "its stored state is unusable, so it starts from defaults");
    rememberedJson = JSON.stringify(stored);
    subscribe();
    state = startMachine({ levels, memory: memory?.data, timeShift, previous }, turn);
    publish();
  }

  const actor: Actor = {
    thing,
    listeners,
    watchers,
    status: NO_STATUS,
    changedAt: LONG_AGO,
    watchesClock,
    start,
    take,
    resume(snapshot) {
      state = snapshot.state;
      rememberedJson = JSON.stringify(snapshot.memory);
      subscribe();
      for (const [name, due] of snapshot.timers) turn.setTimer(name, due);
      for (const [line, [duty, until]] of snapshot.lines.entries()) outputs[line]?.drive(duty, until);
    },
    snapshot: () => ({
      state,
      memory: remember?.(state),
      timers: [...timers]
        .filter(([, { due }]) => due !== NEVER)
        .sort(([, a], [, b]) => a.order - b.order)
        .map(([name, { due }]) => [name, due]),
      lines: outputs.map((output) => output.driven()),
      outward: { status: actor.status, changedAt: actor.changedAt },
    }),
    isAway: () => statusFrom !== ownStatus,
    beginAway() {
      statusFrom = () => AWAY;
    },
    reach(input, at) {
      statusFrom = input.problem === undefined ? ownStatus : () => AWAY;
      now = at;
      cause = input;
      if (kind.role === "input") take(input, at);
      publish();
    },
    retire() {
      for (const timer of timers.values()) timerQueue.set(timer, NEVER);
    },
    emit(name, detail, at) {
      now = at;
      cause = { type: "pulse", line: 0, sequence: 0, at };
      turn.emit(name, detail);
    },
  };
  return actor;
}
