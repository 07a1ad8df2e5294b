import * as z from "zod/mini";
import type { Machine, Turn } from "../../engine/machine.ts";
import { type Fraction, type Micros, NEVER } from "../../values/quantities.ts";
import {
  deadlineOf,
  firstPower,
  OFF,
  type OutputCommand,
  type Power,
  pulseLength,
  rememberOn,
  reportDeadline,
  switchOn,
  wantsOn,
} from "../power.ts";
import { type FanOptions, hasSpeedLine } from "./options.ts";

const DIRECTIONS = ["forward", "reverse"] as const;
type Direction = (typeof DIRECTIONS)[number];

export const fanMemory = z.object({
  on: z.optional(z.boolean()),
  level: z.optional(z.number().check(z.gt(0), z.lte(1))),
  direction: z.optional(z.enum(DIRECTIONS)),
  /** So that a restart does not cut the pause before reversing. `endedAt` is absent while it is driven. */
  run: z.optional(z.object({ direction: z.enum(DIRECTIONS), endedAt: z.optional(z.number()) })),
});

export type FanCommand =
  OutputCommand | { readonly name: Direction; readonly level?: Fraction } | { readonly name: "coast" | "brake" };

/** What it has been told to do. */
interface Wish {
  readonly power: Power;
  readonly level: Fraction;
  readonly direction: Direction;
  readonly brakes: boolean;
}

/** What the motor does, or did last. */
interface Run {
  readonly direction: Direction;
  readonly startedAt: Micros;
  /** NEVER while it is driven. */
  readonly endedAt: Micros;
}

export interface FanState extends Wish {
  readonly run: Run | undefined;
}

export function fanMachine(options: FanOptions): Machine<FanState, FanCommand, z.infer<typeof fanMemory>> {
  const { min_duty, kick, reverse_pause, brake } = options;
  const hasBridge = options.forward !== undefined;
  const hasSpeeds = options.pwm !== "off";

  /** The inputs change only while the speed line is at 0, so the bridge passes through no other state. */
  function drive(speed: Fraction, forward: 0 | 1, reverse: 0 | 1, deadline: Micros, turn: Turn): void {
    const set = (line: number, duty: Fraction): void => turn.drive(line, duty, duty > 0 ? deadline : NEVER);
    if (!hasSpeedLine(options)) {
      set(0, forward * speed);
      set(1, reverse * speed);
      return;
    }
    if (speed === 0) set(0, 0);
    if (hasBridge) {
      set(1, forward);
      set(2, reverse);
    }
    set(0, speed);
  }

  function settle(wish: Wish, before: FanState, turn: Turn): FanState {
    const { power, level, direction, brakes } = wish;
    const { now } = turn;
    let run = before.run;
    const goesOn = power.on && run?.endedAt === NEVER && run.direction === direction;
    if (!goesOn && !(brakes && before.brakes)) drive(0, 0, 0, NEVER, turn);
    if (run?.endedAt === NEVER && !goesOn) run = { ...run, endedAt: now };
    const clearAt = run && run.direction !== direction ? run.endedAt + reverse_pause : now;
    turn.setTimer("off", deadlineOf(power));
    turn.setTimer("phase", power.on && clearAt > now ? clearAt : NEVER);

    if (brakes) drive(1, brake === "high" ? 1 : 0, brake === "high" ? 1 : 0, NEVER, turn);
    if (!power.on || clearAt > now) return { ...wish, run };
    if (!run || !goesOn) run = { direction, startedAt: now, endedAt: NEVER };
    const kickEnd = run.startedAt + kick;
    if (kickEnd > now) turn.setTimer("phase", kickEnd);
    const duty = kickEnd > now || level === 1 ? 1 : min_duty + (1 - min_duty) * level;
    drive(duty, direction === "forward" ? 1 : 0, direction === "reverse" ? 1 : 0, deadlineOf(power), turn);
    return { ...wish, run };
  }

  function wishOf(state: FanState, command: FanCommand, turn: Turn): Wish {
    const { name } = command;
    if (!hasBridge && (name === "reverse" || name === "brake"))
      turn.notice("warning", `cannot ${name}: it has no H-bridge`);
    if (name === "coast" || name === "brake" || (name === "reverse" && !hasBridge)) {
      return { ...state, power: OFF, brakes: name === "brake" && hasBridge && brake !== "none" };
    }
    const level = "level" in command ? command.level : undefined;
    const turns = name === "forward" || name === "reverse";
    const plain = (turns ? { name: "set", level: level ?? state.level } : command) as OutputCommand;
    const on = wantsOn(plain, state.power.on);
    return {
      power: on ? switchOn(state.power, pulseLength(plain), options, turn.now) : OFF,
      level: on && hasSpeeds ? (level ?? state.level) : state.level,
      direction: turns ? name : state.direction,
      brakes: false,
    };
  }

  return {
    start({ memory, timeShift, previous }, turn) {
      const stored = previous ?? (options.start === "restore" ? memory : undefined);
      const power = firstPower(options, memory?.on, previous?.power, turn.now);
      const [level, direction] = [(hasSpeeds && stored?.level) || 1, (hasBridge && stored?.direction) || "forward"];
      const wish: Wish = { power, level, direction, brakes: false };
      const endedAt = Math.min(turn.now, (memory?.run?.endedAt ?? NEVER) + timeShift);
      const run =
        hasBridge && memory?.run ? { direction: memory.run.direction, startedAt: endedAt, endedAt } : undefined;
      return settle(wish, { ...wish, run: previous?.run ?? run }, turn);
    },
    step(state, input, turn) {
      if (input.type === "command") return settle(wishOf(state, input.command, turn), state, turn);
      if (input.type !== "timer" || input.name === "phase") return settle(state, state, turn);
      reportDeadline(state.power, options, turn);
      return settle({ ...state, power: OFF }, state, turn);
    },
    status({ power, level, direction, brakes }) {
      const detail = brakes ? "braking" : power.on && direction === "reverse" ? "in reverse" : undefined;
      return { state: power.on ? "on" : "off", level, detail };
    },
    remember({ power, level, direction, run }) {
      const on = rememberOn(options, power);
      const restored = on === undefined ? undefined : { on, level, direction };
      if (!hasBridge || !run) return restored;
      return {
        ...restored,
        run: { direction: run.direction, endedAt: run.endedAt === NEVER ? undefined : run.endedAt },
      };
    },
  };
}
