import type { EdgeListener, InputLine, InputSpec, Port } from "../hardware/port.ts";
import { applyOffFirst, type LineLevel } from "../hardware/stop-levels.ts";
import { type Micros, NEVER } from "../values/quantities.ts";
import { type Actor, createActor, type Stage } from "./actor.ts";
import type { Clock } from "./clock.ts";
import type { Command } from "./command.ts";
import { createDispatcher, type Take } from "./dispatcher.ts";
import type { Observer } from "./happening.ts";
import { type House, inputsOf, type Thing } from "./kind.ts";
import type { Cause, Input, Status } from "./machine.ts";
import type { Answerer, Oracle } from "./oracle.ts";

const START_ORDER = ["input", "output", "rule"] as const;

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
  /** Machines start and settle before any output is requested, so each request carries the right level. */
  start(): void;
  /** Sets the stop levels and lets go of all lines. */
  stop(): void;
  /** `sender` says who gives it, for the log. */
  command(id: string, command: Command, sender: string): void;
  statusOf(id: string): Status;
  /** Calls back only if edges reach the runner and it still takes them. */
  probe(onAlive: () => void): void;
}

function inputSpecsOf(thing: Thing): InputSpec[] {
  return inputsOf(thing).map(({ pin, pull }) => ({ owner: thing.id, pin, pull }));
}

export function createRunner(parts: RunnerParts): Runner {
  const { house, clock, port, memories, timeShift = 0, oracles = [], observe } = parts;
  const dispatcher = createDispatcher();
  const { settle, fireTimersUpTo, timers } = dispatcher;
  const actors = new Map<string, Actor>();
  const stage: Stage = { house, clock, dispatcher, actorOf, reportStopLevels, ask };
  for (const role of START_ORDER) {
    for (const thing of house.things) if (thing.kind.role === role) actors.set(thing.id, createActor(thing, stage));
  }
  const clockWatchers = [...actors.values()].filter(({ watchesClock }) => watchesClock);
  const outputs = [...actors.values()].flatMap((actor) => actor.outputs);
  const inputLines: Pick<InputLine, "close">[] = [];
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
    observe({
      type: "stop_levels",
      levels: outputs.map(({ spec, stopDuty }): LineLevel => ({ spec, duty: stopDuty() })),
    });
  }

  function beginTurn(at: Micros): boolean {
    if (!isReady) return false;
    isReady = false;
    if (at > reached) reached = at;
    if (reached >= alarmAt) fireTimersUpTo(reached);
    return true;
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

  function turn(take: Take, input: Input<Command>, at: Micros): void {
    if (!beginTurn(at)) return;
    take(input, reached);
    settle(reached);
    endTurn();
  }

  /** An edge that is still unread may have cancelled a timer, so edges go first. */
  function wake(): void {
    const now = clock.now();
    port.drain();
    if (!beginTurn(now)) return;
    alarmAt = NEVER;
    endTurn();
  }

  /** For input that has no timestamp of its own, and must not overtake the edges that are waiting. */
  function turnNow(take: Take, input: Input<Command>): void {
    const at = clock.now();
    port.drain();
    turn(take, input, at);
  }

  function tellOfClock(): void {
    for (const { take } of clockWatchers) turnNow(take, { type: "clock" });
  }

  function ask(oracle: Oracle, question: unknown, take: Take, cause: Cause): void {
    const answerer = oracles.find((candidate) => candidate.oracle === oracle);
    if (!answerer) throw new Error(`nothing answers for ${oracle.name}`);
    let deliver = dispatcher.enqueue;
    answerer.answer(question, (answer) => deliver(take, { type: "answer", question, answer, cause }));
    deliver = turnNow;
  }

  function openInputs({ thing, take }: Actor): boolean[] {
    const [first, second] = thing.kind.readsPulses ? inputSpecsOf(thing) : [];
    if (first && second) {
      inputLines.push(
        port.openPulses(first, second, (line, sequence, at) => turn(take, { type: "pulse", line, sequence, at }, at)),
      );
      return [];
    }
    return inputsOf(thing).map(({ pin, pull, activeLow }, line) => {
      const wentHigh: Input = { type: "edge", line, active: !activeLow };
      const wentLow: Input = { type: "edge", line, active: activeLow };
      const listener: EdgeListener = {
        edge: (high, at) => turn(take, high ? wentHigh : wentLow, at),
        lost: (edges, at) => turn(take, { type: "edges_lost", line, edges }, at),
      };
      const inputLine = port.openInput({ owner: thing.id, pin, pull }, listener);
      inputLines.push(inputLine);
      return inputLine.read() !== activeLow;
    });
  }

  return {
    start() {
      port.verify(
        house.things.flatMap(inputSpecsOf),
        outputs.map(({ spec }) => spec),
      );
      for (const [id, actor] of actors) actor.start(openInputs(actor), memories.get(id), timeShift);
      settle(clock.now());
      reportStopLevels();
      const levels = outputs.map((output) => ({ ...output, duty: output.duty() }));
      applyOffFirst(levels, ({ open }) => open(port));
      if (clockWatchers.length > 0) clock.watchWall(tellOfClock);
      endTurn();
    },
    stop() {
      isReady = false;
      clock.wakeAt(NEVER, wake);
      clock.watchWall(undefined);
      const levels = outputs.map((output) => ({ ...output, duty: output.stopDuty() }));
      try {
        applyOffFirst(levels, ({ writeStopDuty }) => writeStopDuty());
      } finally {
        for (const line of [...outputs, ...inputLines.splice(0)]) line.close();
      }
    },
    command: (id, command, sender) => turnNow(actorOf(id).take, { type: "command", sender, command, cause: undefined }),
    statusOf: (id) => actorOf(id).status,
    probe(onAlive) {
      port.probe(() => {
        if (isReady) onAlive();
      });
    },
  };
}
