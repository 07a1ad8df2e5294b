import type { EdgeListener, InputLine, Port } from "../hardware/port.ts";
import { applyOffFirst, type LineLevel } from "../hardware/stop-levels.ts";
import { type Micros, NEVER } from "../values/quantities.ts";
import { Actor } from "./actor.ts";
import type { Clock } from "./clock.ts";
import type { Command } from "./command.ts";
import { Dispatcher } from "./dispatcher.ts";
import type { Cause, Observer } from "./happening.ts";
import { type House, inputsOf } from "./kind.ts";
import type { Input, Status } from "./machine.ts";
import type { Output } from "./output.ts";

const START_ORDER = ["input", "output", "rule"] as const;

export interface RunnerParts {
  readonly house: House;
  readonly clock: Clock;
  readonly port: Port;
  /** By id: what each thing remembered when the service last ran. */
  readonly memories: ReadonlyMap<string, unknown>;
  readonly observe: Observer;
}

/**
 * Runs the machines of a house on a port and a clock. An exception that escapes a step leaves the runner
 * dead: it takes no more input and fails every probe, and only `stop` still works.
 */
export class Runner {
  readonly #parts: RunnerParts;
  readonly #dispatcher: Dispatcher;
  readonly #actors = new Map<string, Actor>();
  readonly #outputs: readonly Output[];
  readonly #inputLines: InputLine[] = [];
  /** True only between turns, so it stays false if a turn throws. */
  #ready = false;
  #alarmAt: Micros = NEVER;
  /** The time up to which timers have fired. */
  #reached: Micros = 0;

  constructor(parts: RunnerParts) {
    const { house, clock } = parts;
    this.#parts = parts;
    this.#dispatcher = new Dispatcher(clock);
    for (const role of START_ORDER) {
      for (const thing of house.things.filter(({ kind }) => kind.role === role)) {
        this.#actors.set(thing.id, new Actor(thing, house, this.#actors, this.#dispatcher));
      }
    }
    for (const actor of this.#actors.values()) actor.subscribe();
    this.#outputs = [...this.#actors.values()].flatMap((actor) => actor.outputs);
  }

  /** Machines start and settle before any output is requested, so each request carries the right level. */
  start(): void {
    const { house, port, memories } = this.#parts;
    port.verify(
      house.things.flatMap((thing) => inputsOf(thing).map(({ pin, pull }) => ({ owner: thing.id, pin, pull }))),
      this.#outputs.map((output) => output.spec),
    );
    for (const [id, actor] of this.#actors) actor.start(this.#openInputs(actor), memories.get(id));
    this.#dispatcher.settle();
    this.#reportStopLevels();
    applyOffFirst(this.#outputs, (output) => output.open(port));
    this.#endTurn();
  }

  /** Sets the stop levels and lets go of all lines. */
  stop(): void {
    this.#ready = false;
    this.#parts.clock.wakeAt(NEVER, this.#wake);
    const levels = this.#outputs.map((output) => ({ spec: output.spec, duty: output.stopDuty, output }));
    try {
      applyOffFirst(levels, ({ output }) => output.writeStopDuty());
    } finally {
      for (const line of [...this.#outputs, ...this.#inputLines.splice(0)]) line.close();
    }
  }

  command(id: string, command: Command, cause: Cause): void {
    const at = this.#parts.clock.now();
    this.#parts.port.drain();
    this.#turn(this.#actor(id), { type: "command", command }, cause, at);
  }

  statusOf(id: string): Status {
    return this.#actor(id).status;
  }

  /** Calls back only if edges reach the runner and it still takes them. */
  probe(onAlive: () => void): void {
    this.#parts.port.probe(() => {
      if (this.#ready) onAlive();
    });
  }

  #openInputs(actor: Actor): boolean[] {
    const owner = actor.thing.id;
    const cause: Cause = { type: "edge", thing: owner };
    return inputsOf(actor.thing).map(({ pin, pull, activeLow }, line) => {
      const wentHigh: Input = { type: "edge", line, active: !activeLow };
      const wentLow: Input = { type: "edge", line, active: activeLow };
      const listener: EdgeListener = {
        edge: (high, at) => this.#turn(actor, high ? wentHigh : wentLow, cause, at),
        lost: (edges, at) => this.#turn(actor, { type: "edges_lost", line, edges }, cause, at),
      };
      const inputLine = this.#parts.port.openInput({ owner, pin, pull }, listener);
      this.#inputLines.push(inputLine);
      return inputLine.read() !== activeLow;
    });
  }

  #turn(actor: Actor, input: Input<Command>, cause: Cause, at: Micros): void {
    if (!this.#beginTurn(at)) return;
    actor.take(input, cause, this.#reached);
    this.#dispatcher.settle();
    this.#endTurn();
  }

  /** An edge that is still unread may have cancelled a timer, so edges go first. */
  readonly #wake = (): void => {
    const now = this.#parts.clock.now();
    this.#parts.port.drain();
    this.#alarmAt = NEVER;
    if (this.#beginTurn(now)) this.#endTurn();
  };

  #beginTurn(at: Micros): boolean {
    if (!this.#ready) return false;
    this.#ready = false;
    if (at > this.#reached) this.#reached = at;
    this.#dispatcher.fireTimersUpTo(this.#reached);
    return true;
  }

  #endTurn(): void {
    const dispatcher = this.#dispatcher;
    // An alarm that rings early is harmless, so a bouncing input need not move it at every edge.
    const due = dispatcher.timers.first?.due ?? NEVER;
    if (due < this.#alarmAt) {
      this.#alarmAt = due;
      this.#parts.clock.wakeAt(due, this.#wake);
    }
    if (dispatcher.stopLevelsMoved) this.#reportStopLevels();
    const happenings = dispatcher.takeHappenings();
    this.#ready = true;
    for (const happening of happenings) this.#parts.observe(happening);
  }

  #reportStopLevels(): void {
    this.#dispatcher.stopLevelsMoved = false;
    const levels = this.#outputs.map(({ spec, stopDuty }): LineLevel => ({ spec, duty: stopDuty }));
    this.#parts.observe({ type: "stop_levels", levels });
  }

  #actor(id: string): Actor {
    const actor = this.#actors.get(id);
    if (!actor) throw new Error(`there is no ${id}`);
    return actor;
  }
}
