import { error, type Finding, warning } from "../../engine/finding.ts";
import { defineKind, type House, type Thing } from "../../engine/kind.ts";
import { UNAVAILABLE } from "../../engine/machine.ts";
import { optional } from "../../engine/options.ts";
import { strike as strikeKind } from "../../outputs/strike.ts";
import { NEVER } from "../../values/quantities.ts";
import { ACCESS, checkTokensExist } from "../access/options.ts";
import { alarmOptions } from "../alarm/options.ts";
import { doorMachine } from "./machine.ts";
import { type DoorOptions, doorOptions, unlockTime } from "./options.ts";

function check(door: Thing<typeof doorOptions>, house: House): Finding[] {
  const { reader: readers = [], strike, unlock_time } = door.options;
  const isCutShort = (house.getAs(strikeKind.options, strike)?.options.max_on ?? NEVER) < unlock_time;
  const shared = (key: string, id: string): Finding[] => {
    const first = house.referrersOf(id).find(({ kind }) => kind === door.kind);
    return first === door
      ? []
      : [error(key, `${id} already belongs to ${first?.id}`, `Give each door its own ${key}.`)];
  };
  return [
    ...shared("strike", strike),
    ...readers.flatMap((id) => shared("reader", id)),
    ...(isCutShort ? [warning("strike", `the max_on of ${strike} is shorter than unlock_time`, "Raise it.")] : []),
    ...checkTokensExist(readers, house),
  ];
}

/** An alarm that names one of the door's readers is linked as if the door had named it. */
function alarmOf({ alarm, reader: readers = [] }: DoorOptions, house: House): string | undefined {
  return alarm ?? readers.flatMap((id) => house.referrersOf(id)).find(({ id }) => house.getAs(alarmOptions, id))?.id;
}

export const door = defineKind({
  name: "door",
  role: "rule",
  summary: "A door that cards, codes and an exit button unlock.",
  needs: [ACCESS],
  options: doorOptions,
  states: ["locked", "unlocked", "held_open", "forced", UNAVAILABLE],
  events: {
    granted: "A card or code opened it.",
    denied: "A card or code did not.",
    locked_out: "An attempt was refused unchecked.",
    duress: "The code that opened it is a duress code. Nothing at the door shows this.",
    exit: "The exit button was pressed.",
    forced: "It opened while locked.",
    held_open: "It has stood open for too long.",
  },
  commands: {
    unlock: {
      needs: "unlock",
      description: "Unlocks it as a grant does. With a duration, keeps it unlocked for that long.",
      arguments: { duration: optional(unlockTime, "How long it stays unlocked.") },
    },
    hold_open: { needs: "unlock", description: "Keeps it unlocked until `lock`, the strike's `max_on` or a restart." },
    lock: { description: "Locks it at once." },
  },
  influence: ({ strike, buzzer, led, exit_button = [] }) => ({
    holds: [strike],
    switches: [buzzer ?? [], led ?? []].flat(),
    grants: { unlock: exit_button },
  }),
  checksCodes: true,
  check,
  machine: ({ id, options }, house) => doorMachine(id, { ...options, alarm: alarmOf(options, house) }),
});
