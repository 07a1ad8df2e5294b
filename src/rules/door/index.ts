import { error, type Finding, warning } from "../../engine/finding.ts";
import { defineKind, type House, type Thing } from "../../engine/kind.ts";
import { optional } from "../../engine/options.ts";
import { ACCESS, accessOf } from "../access/options.ts";
import { doorMachine } from "./machine.ts";
import { doorOptions, unlockTime } from "./options.ts";

function check(door: Thing<typeof doorOptions>, house: House): Finding[] {
  const { reader: readers = [], strike } = door.options;
  const shared = (key: string, id: string): Finding[] => {
    const first = house.referrersOf(id).find(({ kind }) => kind === door.kind);
    return first === door
      ? []
      : [error(key, `${id} already belongs to ${first?.id}`, `Give each door its own ${key}.`)];
  };
  const lacksTokens = readers.length > 0 && accessOf(house) && !accessOf(house)?.tokens;
  return [
    ...shared("strike", strike),
    ...readers.flatMap((id) => shared("reader", id)),
    ...(lacksTokens
      ? [warning("reader", "there is no token file, so everyone is denied", "Set tokens in [access].")]
      : []),
  ];
}

export const door = defineKind({
  name: "door",
  role: "rule",
  summary: "A door that cards, codes and an exit button unlock.",
  needs: [ACCESS],
  options: doorOptions,
  states: ["locked", "unlocked", "held_open", "forced"],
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
      description: "Unlocks it as a grant does. With a duration, keeps it unlocked for that long.",
      arguments: { duration: optional(unlockTime, "How long it stays unlocked.") },
    },
    hold_open: { description: "Keeps it unlocked until `lock`, the strike's `max_on` or a restart." },
    lock: { description: "Locks it at once." },
  },
  check,
  machine: ({ id, options }) => doorMachine(id, options),
});
