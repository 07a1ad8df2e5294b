import type { House } from "../../engine/kind.ts";
import { type Boot, type Change, type Emitted, type Machine, type Turn, UNAVAILABLE } from "../../engine/machine.ts";
import { listenToReaders, presentedIn } from "../../inputs/reader.ts";
import { namedPattern, PATTERN_TIMER } from "../../outputs/pattern.ts";
import type { Verdict } from "../access/machine.ts";
import { ACCESS } from "../access/options.ts";
import { type CodedRequest, NETWORK, submit } from "../access/request.ts";
import type { Attempt } from "../access/token.ts";
import { type Author, CHECKPOINT_TIMER, Guarding, PHASE_TIMER } from "./guarding.ts";
import { Linking } from "./linking.ts";
import type { AlarmOptions } from "./options.ts";
import { BLINK_TIMER, blink, play, soundSiren } from "./signals.ts";
import { type AlarmMemory, type AlarmState, statusOfAlarm } from "./state.ts";
import { LEAST_DELAY_AT_START, onTamper, watchForTamper } from "./tamper.ts";
import { counts, isAway, isOpen, type Mode, openStateOf, type Zone, zonesOf } from "./zones.ts";

export type AlarmCommand =
  | { readonly name: "arm_away" | "arm_home"; readonly force?: "force" }
  | { readonly name: "disarm"; readonly user?: string | undefined }
  | { readonly name: "trigger" }
  | Verdict;

const REFUSAL_SOUNDS = { denied: namedPattern("triple"), refused: namedPattern("slow") };

/** `readers` are those that it listens to itself. A door's reader disarms it through the door. */
export function alarmMachine(
  place: string,
  options: AlarmOptions,
  readers: readonly string[],
  house: House,
): Machine<AlarmState, AlarmCommand, AlarmMemory> {
  const { button: buttons = [], chime = [], link: links = [], tamper = [], key, arm_mode, confirm_window } = options;
  const zones = zonesOf(options, house);
  const guarding = new Guarding(place, options, zones);
  const linking = new Linking(links, guarding, house);

  function arm(state: AlarmState, mode: Mode, isForced: boolean, author: Author, turn: Turn): AlarmState {
    return guarding.arm(state, mode, isForced, author, turn) ?? play(state, REFUSAL_SOUNDS.denied, options, turn);
  }

  function toggle(state: AlarmState, author: Author, turn: Turn): AlarmState {
    return state.phase === "disarmed"
      ? arm(state, arm_mode, false, author, turn)
      : guarding.disarm(state, author, turn);
  }

  function onOpening(state: AlarmState, zone: Zone, turn: Turn): AlarmState {
    const { id } = zone;
    if (!counts(zone, state.mode) || state.bypassed.includes(id)) return state;
    if (state.phase === "arming" && zone.type !== "always") return { ...state, bypassed: [...state.bypassed, id] };
    if (!zone.needsConfirming) return guarding.trip(state, id, zone.type === "delayed", turn);

    const first = zones.find((other) => other !== zone && other.id === state.unconfirmed?.id);
    const waiting = { ...state, unconfirmed: { id, at: turn.now } };
    if (first && (isOpen(first, turn) || turn.now - (state.unconfirmed?.at ?? 0) <= confirm_window)) {
      return guarding.trip(
        guarding.trip(waiting, first.id, first.type === "delayed", turn),
        id,
        zone.type === "delayed",
        turn,
      );
    }
    turn.notice("info", `saw ${id}, and waits for a second zone to agree`);
    return waiting;
  }

  function onChange(before: AlarmState, change: Change, turn: Turn): AlarmState {
    const { thing, status } = change;
    if (tamper.includes(thing)) watchForTamper(thing, options.tamper_delay, turn);
    if (links.includes(thing)) return linking.onChange(before, change, turn);
    if (status.state === UNAVAILABLE) {
      const isBlinded = zones.some((zone) => zone.id === thing && counts(zone, before.mode));
      if (isBlinded) turn.notice("warning", `cannot watch ${thing} while it is unavailable`);
      return before;
    }
    const isActive = status.state === openStateOf(thing, house);
    if (!isActive) return { ...before, bypassed: before.bypassed.filter((id) => id !== thing) };
    const zone = zones.find(({ id }) => id === thing);
    const state = zone ? onOpening(before, zone, turn) : before;
    const isCalm = state.phase === "disarmed" || state.phase === "armed";
    return isCalm && chime.includes(thing) && change.was !== UNAVAILABLE
      ? play(state, options.chime_pattern, options, turn)
      : state;
  }

  function onEvent(state: AlarmState, event: Emitted, turn: Turn): AlarmState {
    const author = { by: event.thing };
    if (event.thing === key)
      return event.name === "open" ? arm(state, arm_mode, false, author, turn) : guarding.disarm(state, author, turn);
    if (links.includes(event.thing)) return linking.onEvent(state, event, turn);
    if (!readers.includes(event.thing)) return toggle(state, author, turn);
    const attempt: Attempt<unknown> = {
      name: "attempt",
      place,
      reader: event.thing,
      shown: presentedIn(event),
      needsBoth: false,
      alarm: place,
    };
    turn.command(ACCESS, attempt);
    return state;
  }

  function obey(state: AlarmState, command: AlarmCommand, author: Author, turn: Turn): AlarmState {
    switch (command.name) {
      case "arm_away":
      case "arm_home":
        return arm(state, command.name === "arm_away" ? "away" : "home", command.force !== undefined, author, turn);
      case "disarm":
        return guarding.disarm(state, { ...author, user: command.user ?? author.user }, turn);
      case "trigger":
        return guarding.trip(state, author.by, false, turn);
      case "verdict":
        if (command.isDuress) turn.emit("duress");
        if (command.wish) {
          const wished = command.wish.command as AlarmCommand;
          return command.result === "granted" ? obey(state, wished, { by: NETWORK, user: command.user }, turn) : state;
        }
        if (command.result === "granted") return toggle(state, { by: "a token", user: command.user }, turn);
        return play(state, REFUSAL_SOUNDS[command.result === "refused" ? "refused" : "denied"], options, turn);
    }
  }

  /** A step after the start, so that other rules hear of what it finds. A zone that opened meanwhile counts. */
  function catchUp(stored: AlarmState, turn: Turn): AlarmState {
    const isOverdue = stored.phase !== "pending" && (stored.endsAt ?? Number.POSITIVE_INFINITY) <= turn.now;
    const state = isOverdue ? guarding.rest(stored, turn) : stored;
    return zones.filter((zone) => isOpen(zone, turn)).reduce((next, zone) => onOpening(next, zone, turn), state);
  }

  function restore({ memory, timeShift }: Boot<AlarmMemory>, turn: Turn): AlarmState {
    const blank = {
      phase: "disarmed",
      bypassed: [],
      trippedBy: [],
      unconfirmed: undefined,
      sound: [],
    } satisfies AlarmState;
    for (const id of tamper) watchForTamper(id, Math.max(options.tamper_delay, LEAST_DELAY_AT_START), turn);
    if (!memory) return guarding.comeToRest(blank, turn);
    const longest = {
      arming: options.exit_delay,
      pending: options.entry_delay,
      triggered: options.siren_time,
      armed: 0,
      disarmed: 0,
    };
    const endsAt =
      memory.endsAt === undefined ? undefined : Math.min(memory.endsAt + timeShift, turn.now + longest[memory.phase]);
    const bypassed = zones
      .filter((zone) => memory.bypassed.includes(zone.id) && (isOpen(zone, turn) || isAway(zone.id, turn)))
      .map(({ id }) => id);
    const state = { ...blank, ...memory, endsAt, bypassed };
    turn.setTimer("start", turn.now);
    if (state.phase === "triggered") soundSiren(state, options, turn);
    return guarding.show(state, turn);
  }

  function onTimer(state: AlarmState, name: string, turn: Turn): AlarmState {
    if (name === PHASE_TIMER) return guarding.moveOn(state, turn);
    if (name === CHECKPOINT_TIMER) return guarding.checkpoint(state, turn);
    if (name === PATTERN_TIMER) return play(state, state.sound, options, turn);
    if (tamper.includes(name)) return onTamper(state, name, guarding, turn);
    if (name !== BLINK_TIMER) return catchUp(state, turn);
    blink(state, options, turn);
    return state;
  }

  return {
    listens: [
      ...listenToReaders(readers),
      ...buttons.map((thing) => ({ thing, event: "press" })),
      ...(key ? ["open", "closed"].map((event) => ({ thing: key, event })) : []),
      ...linking.listens,
    ],
    watches: [...new Set([...zones.map(({ id }) => id), ...chime, ...links, ...tamper])],
    start: restore,
    step(state, input, turn) {
      if (input.type === "command") return obey(state, input.command, { by: input.sender }, turn);
      if (input.type === "message") submit(input.content as CodedRequest, place, place, turn);
      if (input.type === "change") return onChange(state, input, turn);
      if (input.type === "event") return onEvent(state, input, turn);
      return input.type === "timer" ? onTimer(state, input.name, turn) : state;
    },
    status: statusOfAlarm,
    remember: ({ phase, mode, endsAt, bypassed, trippedBy, checkpoint, trips }) => ({
      phase,
      mode,
      endsAt,
      bypassed,
      trippedBy,
      checkpoint,
      trips,
    }),
  };
}
