import * as z from "zod/mini";
import { error, type Finding } from "../engine/finding.ts";
import { defineKind, type House, influenceOf, type Thing } from "../engine/kind.ts";
import { type Machine, type Turn, UNAVAILABLE } from "../engine/machine.ts";
import { defaulted, optional, required } from "../engine/options.ts";
import { reference } from "../values/names.ts";
import { pin } from "../values/pin.ts";
import { duration, LONG_AGO, type Micros, NEVER } from "../values/quantities.ts";
import { list } from "../values/value-type.ts";
import {
  checkPower,
  deadlineOf,
  driveUntil,
  firstPower,
  OFF,
  type OutputCommand,
  POWER_STATES,
  type Power,
  powerCommands,
  powerOptions,
  pulseLength,
  rememberOn,
  reportDeadline,
  SWITCH_OFF,
  statusOfPower,
  switchOn,
  wantsOn,
} from "./power.ts";

const options = {
  pin: required(pin, "The output pin."),
  ...powerOptions,
  interlock: optional(
    list(reference("relay")),
    "Relays that are never on together with this one: they go off first. Naming it on one side is enough.",
  ),
  interlock_pause: defaulted(duration(), "0", "How long both stay off in between. The longer of the two counts."),
};
type Relay = Thing<typeof options>;

const memory = z.object({
  on: z.optional(z.boolean()),
  /** Where its interlock has a pause. `until` is absent while a partner is on. */
  blocked: z.optional(z.object({ until: z.optional(z.number()) })),
});

interface State {
  readonly power: Power;
  /** Set while the interlock holds back a command: the length of its pulse, or NEVER for a lasting `on`. */
  readonly waiting?: Micros | undefined;
  /** The end of a pause that began before the start. */
  readonly notBefore: Micros;
  /** As of its partners' latest change. */
  readonly clearAt: Micros;
}

/** Its partners, whichever side or rule names them, each with the longest pause that anyone asks for. */
function partnersOf(relay: Relay, house: House): Map<Relay, Micros> {
  const partners = new Map<Relay, Micros>();
  const add = (id: string, pause: Micros): void => {
    const partner = house.getAs(options, id);
    if (!partner || partner === relay) return;
    const pauses = [pause, partners.get(partner) ?? 0, relay.options.interlock_pause, partner.options.interlock_pause];
    partners.set(partner, Math.max(...pauses));
  };
  for (const id of relay.options.interlock ?? []) add(id, 0);
  for (const referrer of house.referrersOf(relay.id)) {
    const { ids = [referrer.id], pause = 0 } = influenceOf(referrer).interlock ?? {};
    for (const id of ids) add(id, pause);
  }
  return partners;
}

export function interlocksOf(id: string, house: House): { readonly partner: Thing; readonly pause: Micros }[] {
  const relay = house.getAs(options, id);
  return relay ? [...partnersOf(relay, house)].map(([partner, pause]) => ({ partner, pause })) : [];
}

export function interlockedWith(id: string, house: House): string[] {
  return interlocksOf(id, house).map(({ partner }) => partner.id);
}

/** Start and stop levels are set all at once, where the interlock cannot step in. */
function checkInterlock(relay: Relay, partner: Relay, pause: Micros): Finding[] {
  const [ours, theirs] = [relay.options, partner.options];
  const pauses = pause > 0;
  const clashes = {
    start: ours.start === "on" && (theirs.start === "on" || (pauses && theirs.stop !== "off")),
    stop: ours.stop === "on" && (theirs.stop !== "off" || pauses),
  };
  return (["start", "stop"] as const)
    .filter((key) => clashes[key])
    .map((key) => error(key, `${key} = on could break the interlock with ${partner.id}`, `Use ${key} = off.`));
}

function relayMachine(relay: Relay, house: House): Machine<State, OutputCommand, z.infer<typeof memory>> {
  const partners = partnersOf(relay, house);
  const longestPause = Math.max(0, ...partners.values());

  function settle(state: State, power: Power, turn: Turn): State {
    driveUntil(power.on ? 1 : 0, deadlineOf(power), turn);
    turn.setTimer("interlock", NEVER);
    return { ...state, power, waiting: undefined };
  }

  /** When the interlock allows this relay on; NEVER while a partner is on. */
  function findClearAt(notBefore: Micros, turn: Turn): Micros {
    let time = notBefore;
    for (const [partner, pause] of partners) {
      if (turn.statusOf(partner.id).state === "on") return NEVER;
      time = Math.max(time, turn.changedAt(partner.id) + pause);
    }
    return time;
  }

  function switchOnWhenClear(state: State, pulse: Micros, turn: Turn): State {
    // It may be stuck on. A command that waited for its return could act hours late.
    const unseen = [...partners.keys()].find(({ id }) => turn.statusOf(id).state === UNAVAILABLE);
    if (unseen && !state.power.on) {
      turn.refuse(`stays off, as ${unseen.id} is unavailable and interlocked with it`);
      return settle(state, OFF, turn);
    }
    const time = state.power.on ? turn.now : findClearAt(state.notBefore, turn);
    if (time <= turn.now) return settle(state, switchOn(state.power, pulse, relay.options, turn.now), turn);
    turn.setTimer("interlock", time);
    return { ...state, waiting: pulse };
  }

  function obey(before: State, command: OutputCommand, turn: Turn): State {
    if (!wantsOn(command, before.power.on || before.waiting !== undefined)) return settle(before, OFF, turn);
    const state = switchOnWhenClear(before, pulseLength(command), turn);
    // Partners that are off are told too: one of them may be waiting, and the latest command wins.
    if (!state.power.on) for (const { id } of partners.keys()) turn.command(id, SWITCH_OFF);
    return state;
  }

  return {
    watches: [...partners.keys()].map(({ id }) => id),
    start({ memory: stored, timeShift, previous }, turn) {
      const blocked = stored?.blocked;
      const notBefore = blocked ? Math.min(turn.now + longestPause, (blocked.until ?? NEVER) + timeShift) : LONG_AGO;
      const state = { power: OFF, notBefore, clearAt: findClearAt(notBefore, turn) };
      const power = state.clearAt === NEVER ? OFF : firstPower(relay.options, stored?.on, previous?.power, turn.now);
      return power.on && !previous ? switchOnWhenClear(state, NEVER, turn) : settle(state, power, turn);
    },
    step(before, input, turn) {
      if (input.type === "command") return obey(before, input.command, turn);
      if (input.type === "timer" && input.name === "off") {
        reportDeadline(before.power, relay.options, turn);
        return settle(before, OFF, turn);
      }
      const state = { ...before, clearAt: findClearAt(before.notBefore, turn) };
      if (state.waiting === undefined) return state;
      const overtaken = input.type === "change" && turn.statusOf(input.thing).state === "on";
      return overtaken ? settle(state, OFF, turn) : switchOnWhenClear(state, state.waiting, turn);
    },
    status: ({ power }) => statusOfPower(power),
    remember({ power, clearAt }) {
      const on = rememberOn(relay.options, power);
      if (longestPause === 0 || clearAt === LONG_AGO) return on === undefined ? undefined : { on };
      return { on, blocked: { until: clearAt === NEVER ? undefined : clearAt } };
    },
  };
}

export const relay = defineKind({
  name: "relay",
  role: "output",
  summary: "A relay, or any load that is on or off.",
  options,
  states: POWER_STATES,
  measure: "level",
  commands: powerCommands,
  memory,
  outputs: ({ pin, active, stop }) => [{ pin, activeLow: active === "low", stop }],
  check: (thing, house) => [
    ...checkPower(thing.options),
    ...[...partnersOf(thing, house)].flatMap(([partner, pause]) => checkInterlock(thing, partner, pause)),
  ],
  machine: relayMachine,
});
