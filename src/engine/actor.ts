import { type Fraction, type Micros, NEVER } from "../values/quantities.ts";
import type { Command } from "./command.ts";
import type { Dispatcher } from "./dispatcher.ts";
import type { Cause } from "./happening.ts";
import { type House, outputsOf, type Thing } from "./kind.ts";
import type { Boot, Input, Machine, NoticeLevel, Status, Turn } from "./machine.ts";
import { Output } from "./output.ts";
import { Timer } from "./timer-queue.ts";

const AT_START: Cause = { type: "start" };
const NO_STATUS: Status = { state: "" };

/** A running thing: it holds the machine's state and carries out its effects. */
export class Actor implements Turn {
  readonly thing: Thing;
  readonly outputs: readonly Output[];
  now: Micros = 0;
  status: Status = NO_STATUS;
  readonly #id: string;
  readonly #actsInPresent: boolean;
  readonly #machine: Machine;
  readonly #dispatcher: Dispatcher;
  readonly #actors: ReadonlyMap<string, Actor>;
  readonly #listeners = new Map<string, Actor[]>();
  readonly #watchers: Actor[] = [];
  readonly #timers = new Map<string, Timer>();
  #state: unknown;
  #cause: Cause = AT_START;
  #changedAt: Micros = Number.NEGATIVE_INFINITY;
  #rememberedJson: string | undefined;

  constructor(thing: Thing, house: House, actors: ReadonlyMap<string, Actor>, dispatcher: Dispatcher) {
    this.thing = thing;
    this.outputs = outputsOf(thing).map((wiring) => new Output(thing.id, wiring));
    this.#id = thing.id;
    this.#actsInPresent = thing.kind.role === "output";
    this.#machine = thing.kind.machine(thing, house);
    this.#actors = actors;
    this.#dispatcher = dispatcher;
  }

  subscribe(): void {
    for (const { from, event } of this.#machine.listens ?? []) {
      const listeners = this.#peer(from).#listeners;
      listeners.set(event, [...(listeners.get(event) ?? []), this]);
    }
    for (const id of this.#machine.watches ?? []) this.#peer(id).#watchers.push(this);
  }

  start(levels: Boot<unknown>["levels"], stored: unknown): void {
    this.now = this.#dispatcher.clock.now();
    const memory = stored === undefined ? undefined : this.thing.kind.memory?.safeParse(stored);
    if (memory?.success === false) this.notice("warning", "its stored state is unusable, so it starts from defaults");
    this.#rememberedJson = JSON.stringify(stored);
    this.#state = this.#machine.start({ levels, memory: memory?.data }, this);
    this.#publish();
  }

  take(input: Input<Command>, cause: Cause, at: Micros): void {
    this.now = this.#actsInPresent ? this.#dispatcher.clock.now() : at;
    this.#cause = cause;
    const state = this.#machine.step(this.#state, input, this);
    if (state === this.#state) return;
    this.#state = state;
    this.#publish();
  }

  /** Called once outputs have settled, since comparing memories is slow. */
  reportMemory(): void {
    const memory = this.#machine.remember?.(this.#state);
    const json = JSON.stringify(memory);
    if (json === this.#rememberedJson) return;
    this.#rememberedJson = json;
    this.#dispatcher.tell({ type: "memory", thing: this.#id, at: this.now, memory });
  }

  statusOf(id: string): Status {
    return this.#peer(id).status;
  }

  changedAt(id: string): Micros {
    return this.#peer(id).#changedAt;
  }

  isHeard(event: string): boolean {
    return this.#listeners.has(event);
  }

  drive(line: number, duty: Fraction, until: Micros): void {
    const output = this.outputs[line];
    if (!output) throw new Error(`${this.#id} has no output line ${line}`);
    output.drive(duty, until);
    if (output.keeps) this.#dispatcher.stopLevelsMoved = true;
  }

  emit(name: string): void {
    const thing = this.#id;
    this.#dispatcher.tell({ type: "event", thing, at: this.now, name });
    const listeners = this.#listeners.get(name);
    if (!listeners) return;
    const cause: Cause = { type: "event", thing, name, parent: this.#cause };
    this.#broadcast(listeners, { type: "event", from: thing, name }, cause);
  }

  command(id: string, command: Command): void {
    const cause: Cause = { type: "rule", thing: this.#id, parent: this.#cause };
    this.#dispatcher.enqueue(this.#peer(id), { type: "command", command }, cause, this.now);
  }

  setTimer(name: string, due: Micros): void {
    const timer = this.#timers.get(name) ?? (due === NEVER ? undefined : this.#makeTimer(name));
    if (timer && timer.due !== due) this.#dispatcher.timers.set(timer, due);
  }

  notice(level: NoticeLevel, message: string): void {
    this.#dispatcher.tell({ type: "notice", thing: this.#id, at: this.now, level, message });
  }

  #publish(): void {
    const machine = this.#machine;
    if (machine.remember) this.#dispatcher.mayRemember(this);
    const status = machine.status?.(this.#state);
    if (!status || (status.state === this.status.state && status.level === this.status.level)) return;
    const thing = this.#id;
    const cause = this.#cause;
    const isFirst = this.status === NO_STATUS;
    this.status = status;
    this.#dispatcher.tell({ type: "change", thing, at: this.now, status, cause });
    if (isFirst) return;
    this.#changedAt = this.now;
    if (this.#watchers.length === 0) return;
    this.#broadcast(this.#watchers, { type: "change", from: thing }, { type: "change", thing, parent: cause });
  }

  #broadcast(actors: readonly Actor[], input: Input, cause: Cause): void {
    for (const actor of actors) this.#dispatcher.enqueue(actor, input, cause, this.now);
  }

  #makeTimer(name: string): Timer {
    const input: Input = { type: "timer", name };
    const cause: Cause = { type: "timer", thing: this.#id, name };
    const timer = new Timer((due) => this.take(input, cause, due));
    this.#timers.set(name, timer);
    return timer;
  }

  #peer(id: string): Actor {
    const actor = this.#actors.get(id);
    if (!actor) throw new Error(`${this.#id} refers to ${id}, which does not exist`);
    return actor;
  }
}
