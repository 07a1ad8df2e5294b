import type { Happening } from "../engine/happening.ts";
import { type House, inputsOf, pinsOf } from "../engine/kind.ts";
import { describeStatus, effectiveLevel, NOT_STARTED, UNAVAILABLE } from "../engine/machine.ts";
import type { Answerer } from "../engine/oracle.ts";
import { createRunner, type Runner, userCommand } from "../engine/runner.ts";
import type { Snapshot } from "../engine/snapshot.ts";
import { Sensors } from "../hardware/sensors.ts";
import { SimulatedPort } from "../hardware/simulated.ts";
import { type LineLevel, restoreStopLevels } from "../hardware/stop-levels.ts";
import { isStatus } from "../inputs/remote/tidings.ts";
import { pretendedDisplays } from "../outputs/display/screen.ts";
import { pretendedWebhooks } from "../outputs/webhook/machine.ts";
import { BadInput } from "../text/errors.ts";
import { formatPin, type Pin } from "../values/pin.ts";
import { type Fraction, formatPercent, type Micros } from "../values/quantities.ts";
import { type Action, DUTY_TOLERANCE, type Expectation, levelFor } from "./actions.ts";
import { REPLAY_VERBS } from "./replay-actions.ts";
import type { Scenario } from "./scenario.ts";
import { VirtualClock } from "./virtual-clock.ts";

/** As much as a board with 512 MB can hold, beside the longest scenario. */
export const MOST_HISTORY = 500_000;
const FLOAT_SLACK = 1e-9;

export type HistoryEntry =
  | Extract<Happening, { type: "change" | "event" | "notice" | "decision" }>
  | { readonly type: "pin"; readonly at: Micros; readonly pin: Pin; readonly duty: Fraction }
  | { readonly type: "service"; readonly at: Micros; readonly action: "kill" | "start" | "restart" }
  | { readonly type: "clock"; readonly at: Micros; readonly time: string };

export interface Failure {
  readonly line: number;
  readonly at: Micros;
  readonly message: string;
}

export interface Outcome {
  readonly history: readonly HistoryEntry[];
  readonly expectations: number;
  readonly failures: readonly Failure[];
}

/** Puts every input where it is when nobody touches it, which its pull alone may not tell. Those that have a level keep it. */
export function restInputs(house: House, port: SimulatedPort): void {
  const untouched = house.things.flatMap(inputsOf).filter(({ pin }) => port.dutyOf(pin) === undefined);
  for (const wiring of untouched) port.setLevel(wiring.pin, levelFor(wiring, false).high);
}

export function unanswering(oracles: readonly Answerer[]): Answerer[] {
  return oracles.map(({ oracle }) => ({ oracle, answer: () => undefined }));
}

export function describeDuty(duty: Fraction): string {
  if (duty === 0 || duty === 1) return duty === 1 ? "high" : "low";
  return formatPercent(duty);
}

/** A scenario can write neither runs of spaces nor a colour's #, which would open a comment. */
function bare(text: string): string {
  return text.replace(/^#/, "").replace(/\s+/g, " ").trim();
}

/** Throws BadInput if the history outgrows its limit. */
export function simulate(house: House, scenario: Scenario, oracles: readonly Answerer[]): Outcome {
  const origin = scenario.flatMap(({ action }) => (action.verb === "recording" ? action.origin : []))[0];
  try {
    return play(new VirtualBoard(house, oracles, origin), scenario);
  } catch (error) {
    const hasRecordedData = scenario.some(({ action }) => REPLAY_VERBS.some((verb) => verb === action.verb));
    if (!hasRecordedData || error instanceof BadInput) throw error;
    throw new BadInput(
      "the recorded data does not fit this config",
      "Replay it, unedited, with the config that made it.",
    );
  }
}

function play(board: VirtualBoard, scenario: Scenario): Outcome {
  const failures: Failure[] = [];
  let expectations = 0;
  for (const { at, action } of scenario) if (at === "before") board.perform(action);
  board.boot();
  for (const { line, at, action } of scenario) {
    if (at === "before") continue;
    board.advanceTo(at);
    if (action.verb === "expect_pin" || action.verb === "expect_thing") {
      expectations++;
      const message = board.disappointment(action);
      if (message) failures.push({ line, at, message });
    } else {
      board.perform(action);
    }
  }
  return { history: board.history, expectations, failures };
}

/** What outlives the service: the pins, the time, the stored state and the record for the stop hook. */
class VirtualBoard {
  readonly history: HistoryEntry[] = [];
  private readonly clock: VirtualClock;
  private readonly origin: Micros;
  private readonly snapshots = new Map<string, Snapshot>();
  private readonly house: House;
  private readonly sensors = new Sensors();
  private readonly oracles: readonly Answerer[];
  private readonly port: SimulatedPort;
  private readonly memories = new Map<string, unknown>();
  /** What remotes have been set to, which each start hears again as it would from a broker. */
  private readonly retained = new Map<string, unknown>();
  private stopLevels: readonly LineLevel[] = [];
  private runner: Runner | undefined;

  /** A recording has an `origin`. It brings its own answers, so the oracles give none. */
  constructor(house: House, oracles: readonly Answerer[], origin: Micros | undefined) {
    const all: readonly Answerer[] = [...oracles, this.sensors, pretendedWebhooks, pretendedDisplays];
    this.oracles = origin === undefined ? all : unanswering(all);
    this.origin = origin ?? 0;
    this.clock = new VirtualClock(this.origin);
    const now = (): Micros => this.clock.now();
    this.house = house;
    this.port = new SimulatedPort(now, (pin, duty) => this.record({ type: "pin", at: now(), pin, duty }));
    restInputs(house, this.port);
  }

  boot(): void {
    const observe = (happening: Happening): void => this.observe(happening);
    this.runner = createRunner({
      house: this.house,
      clock: this.clock,
      port: this.port,
      memories: this.memories,
      oracles: this.oracles,
      observe,
    });
    this.runner.start(this.snapshots);
    this.snapshots.clear();
    for (const [id, content] of this.retained) this.runner.give(id, { type: "message", content });
  }

  advanceTo(at: Micros): void {
    this.clock.advanceTo(this.origin + at);
  }

  perform(action: Action): void {
    const at = this.clock.now();
    if (action.verb === "level") this.port.setLevel(action.pin, action.high);
    if (action.verb === "reading") this.sensors.set(action.id, action.value);
    if (action.verb === "plug" || action.verb === "unplug") this.port.setPlugged(action.pins, action.verb === "plug");
    if (action.verb === "do") this.runner?.give(action.id, userCommand(action.command));
    if (action.verb === "event") this.runner?.emitAs(action.id, action.name, action.detail);
    if (action.verb === "message") {
      if (isStatus(action.content)) this.retained.set(action.id, action.content);
      this.runner?.give(action.id, { type: "message", content: action.content });
    }
    if (action.verb === "answer") {
      const { id, question, answer } = action;
      this.runner?.give(id, { type: "answer", question, answer, cause: { type: "pulse", line: 0, sequence: 0, at } });
    }
    if (action.verb === "state") {
      this.snapshots.set(action.id, action.snapshot);
      this.memories.set(action.id, action.snapshot.memory);
      const { status } = action.snapshot.outward;
      const thing = this.house.get(action.id);
      if (thing && status.state === UNAVAILABLE) this.port.setPlugged(pinsOf(thing), false);
      if (status.state !== NOT_STARTED)
        this.record({ type: "change", thing: action.id, status, was: NOT_STARTED, at, cause: { type: "start" } });
    }
    if (action.verb === "clock") {
      this.record({
        type: "clock",
        at,
        time: action.epochMs === undefined ? "unsynced" : new Date(action.epochMs).toISOString(),
      });
      this.clock.setWall(action.epochMs);
    }
    if (action.verb === "kill" || action.verb === "start" || action.verb === "restart") {
      this.record({ type: "service", at, action: action.verb });
      if (action.verb === "restart") this.runner?.stop();
      if (action.verb === "kill") this.crash();
      else this.boot();
    }
  }

  /** Says how an expectation is not met, if it is not. */
  disappointment(expectation: Expectation): string | undefined {
    if (expectation.verb === "expect_pin") {
      const { pin, duty: wanted } = expectation;
      const duty = this.port.dutyOf(pin) ?? Number.NaN;
      if (Math.abs(duty - wanted) <= DUTY_TOLERANCE + FLOAT_SLACK) return undefined;
      return `expected ${formatPin(pin)} ${describeDuty(wanted)}, but it is ${describeDuty(duty)}`;
    }
    const { id, state, number } = expectation;
    const status = this.runner?.statusOf(id) ?? { state: "not running" };
    if (expectation.detail !== undefined) {
      const [wanted, shown] = [expectation.detail, status.detail ?? ""];
      return bare(wanted) === bare(shown) ? undefined : `expected ${id} to show "${wanted}", but it shows "${shown}"`;
    }
    const amount = number?.of === "level" ? effectiveLevel(status) : (status.value ?? Number.NaN);
    const hasNumber = !number || Math.abs(amount - number.amount) <= number.tolerance + FLOAT_SLACK;
    if (hasNumber && (state === undefined || state === status.state)) return undefined;
    const wanted = [state, number?.of === "level" ? formatPercent(number.amount) : number?.amount].join(" ").trim();
    return `expected ${id} ${wanted}, but it is ${describeStatus(status)}`;
  }

  /** As under systemd: the process dies, and the stop hook follows. */
  private crash(): void {
    this.runner = undefined;
    this.clock.wakeAt(Number.POSITIVE_INFINITY);
    this.clock.watchWall(undefined);
    this.port.close();
    restoreStopLevels(this.port, this.stopLevels);
  }

  private observe(happening: Happening): void {
    if (happening.type === "stop_levels") this.stopLevels = happening.levels;
    else if (happening.type === "memory") this.memories.set(happening.thing, happening.memory);
    else if (happening.type !== "input" && happening.type !== "refusal") this.record(happening);
  }

  private record(entry: HistoryEntry): void {
    if (this.history.push(this.origin === 0 ? entry : { ...entry, at: entry.at - this.origin }) <= MOST_HISTORY) return;
    throw new BadInput(`the history passes the limit of ${MOST_HISTORY} entries`, "Shorten the scenario.");
  }
}
