import type { Port } from "../hardware/port.ts";
import { type Micros, NEVER } from "../values/quantities.ts";
import { type Actor, createActor, type Stage } from "./actor.ts";
import type { Clock } from "./clock.ts";
import type { Command } from "./command.ts";
import { compare, type Differences, findAbandoned } from "./differences.ts";
import { createDispatcher } from "./dispatcher.ts";
import type { Observer } from "./happening.ts";
import { House, pinsOf } from "./kind.ts";
import { type Inlet, Lines } from "./lines.ts";
import { type Cause, type Input, type Status, UNAVAILABLE } from "./machine.ts";
import type { Answerer, Oracle } from "./oracle.ts";
import { samplingOracle } from "./sampling.ts";
import type { Snapshots } from "./snapshot.ts";

const START_ORDER = ["input", "output", "rule"] as const;
const NOTHING = new House([]);

export interface RunnerParts {
  readonly house: House;
  readonly clock: Clock;
  readonly port: Port;
  /** By id: what each thing remembered when the service last ran. */
  readonly memories: ReadonlyMap<string, unknown>;
  /** What to add to a time in those memories. */
  readonly timeShift?: Micros | undefined;
  readonly oracles?: readonly Answerer[];
  readonly observe: Observer;
}

/**
 * Runs the machines of a house on a port and a clock. An exception that escapes a step leaves the runner
 * dead: it takes no more input and fails every probe, and only `stop` still works.
 */
export interface Runner {
  /**
   * Machines start and settle before any output is requested, so each request carries the right level.
   * A thing that has a snapshot goes on from it.
   */
  start(snapshots?: Snapshots): void;
  /** Throws a HardwareError, and changes nothing, if the house needs a line that cannot be had. */
  verify(house: House): void;
  /** For a house that has been verified. Unchanged things go on as if nothing had happened. */
  reload(house: House): Differences;
  /** Sets the stop levels and lets go of all lines. */
  stop(): void;
  /** Gives a thing an input from outside, such as a user's command. */
  give(id: string, input: Input<Command>): void;
  /** For a replay: as if the thing had emitted this event. */
  emitAs(id: string, name: string, detail: unknown): void;
  statusOf(id: string): Status;
  /** Of the lines that are within reach and carry no codes. */
  levels(): ReturnType<Lines["levels"]>;
  /** Call it between turns. `at` is the time up to which timers have fired. */
  snapshot(): { readonly at: Micros; readonly things: Snapshots };
  /** Calls back only if edges reach the runner and it still takes them. */
  probe(onAlive: () => void): void;
}

export function userCommand(command: Command, sender: string = "command"): Input<Command> {
  return { type: "command", sender, command, cause: undefined };
}

export function createRunner(parts: RunnerParts): Runner {
  const { clock, port, memories, timeShift = 0, observe } = parts;
  const dispatcher = createDispatcher();
  const { settle, fireTimersUpTo, timers, tell } = dispatcher;
  const lines = new Lines(port, turn);
  const sampler: Answerer<string, readonly boolean[]> = {
    oracle: samplingOracle,
    answer: (id, reply) => lines.sample(actorOf(id).thing, reply),
  };
  const oracles: readonly Answerer[] = [...(parts.oracles ?? []), sampler];
  let house = NOTHING;
  let actors = new Map<string, Actor>();
  /** By id. A changed thing gets a new one, so an answer to what it asked before goes nowhere. */
  const inlets = new Map<string, Inlet>();
  /** True only between turns, so it stays false if a turn throws. */
  let isReady = false;
  /** No timer is due before this. */
  let alarmAt: Micros = NEVER;
  /** The time up to which timers have fired. */
  let reached: Micros = 0;

  function actorOf(id: string): Actor {
    const actor = actors.get(id);
    if (!actor) throw new Error(`there is no ${id}`);
    return actor;
  }

  function reportStopLevels(): void {
    observe({ type: "stop_levels", levels: lines.stopLevels() });
  }

  function beginTurn(at: Micros): boolean {
    if (!isReady) return false;
    isReady = false;
    if (at > reached) reached = at;
    if (reached >= alarmAt) fireTimersUpTo(reached);
    return true;
  }

  /** For what has no timestamp of its own, and must not overtake the edges that are waiting. */
  function drained(): Micros {
    const now = clock.now();
    port.drain();
    return now;
  }

  function endTurn(): void {
    // An alarm that rings early is harmless, so a bouncing input need not move it at every edge.
    const due = timers.first()?.due ?? NEVER;
    if (due < alarmAt) {
      alarmAt = due;
      clock.wakeAt(due, wake);
    }
    const happenings = dispatcher.takeHappenings();
    isReady = true;
    for (const happening of happenings) observe(happening);
  }

  function turn(inlet: Inlet, input: Input<Command>, at: Micros): void {
    if (!beginTurn(at)) return;
    inlet.take(input, reached);
    settle(reached);
    tell({ type: "input", thing: inlet.id, input, at: reached });
    endTurn();
  }

  function wake(): void {
    if (!beginTurn(drained())) return;
    alarmAt = NEVER;
    endTurn();
  }

  function tellOfClock(): void {
    for (const [id, { take, watchesClock }] of actors)
      if (watchesClock) turn({ id, take }, { type: "clock" }, drained());
  }

  /** In one turn, so that no rule sees half of a chip. */
  function noticeReach(): void {
    const at = drained();
    const moved = [...actors.values()].filter(
      (actor) => actor.isAway() !== (lines.problemOf(actor.thing) !== undefined),
    );
    if (moved.length === 0 || !beginTurn(at)) return;
    for (const { thing, reach } of moved) {
      const problem = lines.problemOf(thing);
      const input = { type: "reach", problem, levels: problem === undefined ? lines.activeInputs(thing) : [] } as const;
      reach(input, reached);
      tell({ type: "input", thing: thing.id, input, at: reached });
    }
    settle(reached);
    endTurn();
  }

  function ask(oracle: Oracle, question: unknown, id: string, cause: Cause, askedAt: Micros): void {
    const [answerer, inlet] = [oracles.find((candidate) => candidate.oracle === oracle), inlets.get(id)];
    if (!answerer || !inlet) throw new Error(`nothing answers for ${oracle.name}`);
    let isWithinCall = true;
    answerer.answer(question, (answer) => {
      const input: Input = { type: "answer", question, answer, cause };
      if (isWithinCall) {
        dispatcher.enqueue(inlet.take, input);
        tell({ type: "input", thing: id, input, at: askedAt });
      } else if (inlets.get(id) === inlet && actors.has(id)) {
        turn(inlet, input, drained());
      }
    });
    isWithinCall = false;
  }

  /** Makes all actors anew, since each machine may depend on the whole house. */
  function cast(next: House, snapshots: Snapshots, changed: ReadonlySet<string>): void {
    const stage: Stage = { house: next, clock, dispatcher, actorOf, reportStopLevels, ask };
    const things = START_ORDER.flatMap((role) => next.things.filter(({ kind }) => kind.role === role));
    house = next;
    actors = new Map(things.map((thing) => [thing.id, createActor(thing, lines.outputsOf(thing), stage)]));
    const starts: (() => void)[] = [];
    for (const [id, actor] of actors) {
      const [before, inlet] = [snapshots.get(id), inlets.get(id)];
      const goesOn = before !== undefined && !changed.has(id);
      Object.assign(actor, before?.outward);
      inlets.set(id, Object.assign((goesOn && inlet) || { id }, { take: actor.take }));
      lines.connectInputs(actor.thing, actor.take);
      const wasAway = before?.outward.status.state === UNAVAILABLE && pinsOf(actor.thing).length > 0;
      if (goesOn ? wasAway : lines.problemOf(actor.thing) !== undefined) actor.beginAway();
      const levels = actor.isAway() ? [] : lines.activeInputs(actor.thing);
      const stored = before ? before.memory : memories.get(id);
      if (goesOn) actor.resume(before);
      // What has run in this process has its times on this boot's clock.
      else starts.push(() => actor.start(levels, stored, inlet ? 0 : timeShift, before?.state));
    }
    // Last, so that each finds every status in place, and what goes on hears of it.
    for (const start of starts) start();
  }

  function goLive(): void {
    settle(clock.now());
    reportStopLevels();
    lines.openOutputs();
    clock.watchWall([...actors.values()].some(({ watchesClock }) => watchesClock) ? tellOfClock : undefined);
    port.watchReach?.(noticeReach);
    endTurn();
  }

  function snapshot(): ReturnType<Runner["snapshot"]> {
    return { at: reached, things: new Map([...actors].map(([id, actor]) => [id, actor.snapshot()])) };
  }

  return {
    start(snapshots = new Map()) {
      lines.verify(parts.house);
      reached = clock.now();
      cast(parts.house, snapshots, new Set());
      goLive();
    },
    verify: (next) => lines.verify(next),
    reload(next) {
      const differences = compare(house, next);
      if (!beginTurn(drained())) return differences;
      const { things: snapshots } = snapshot();
      const abandoned = findAbandoned(house, next, differences, snapshots);
      for (const actor of actors.values()) actor.retire();
      lines.releaseUnused(next);
      cast(next, snapshots, new Set(differences.changed));
      for (const id of abandoned) dispatcher.enqueue(actorOf(id).take, userCommand({ name: "off" }, "a reload"));
      for (const { take, watchesClock } of actors.values())
        if (watchesClock) dispatcher.enqueue(take, { type: "clock" });
      goLive();
      return differences;
    },
    stop() {
      isReady = false;
      clock.wakeAt(NEVER, wake);
      clock.watchWall(undefined);
      lines.releaseUnused(NOTHING);
    },
    give: (id, input) => turn({ id, take: actorOf(id).take }, input, drained()),
    emitAs(id, name, detail) {
      if (!beginTurn(drained())) return;
      actorOf(id).emit(name, detail, reached);
      settle(reached);
      endTurn();
    },
    statusOf: (id) => actorOf(id).status,
    levels: () => lines.levels((id) => !actorOf(id).thing.kind.carriesCodes && !actorOf(id).isAway()),
    snapshot,
    probe(onAlive) {
      port.probe(() => {
        if (isReady) onAlive();
      });
    },
  };
}
