import { error, type Finding, warning } from "../../engine/finding.ts";
import { defineKind, type House, type Thing } from "../../engine/kind.ts";
import { optional } from "../../engine/options.ts";
import { choice } from "../../values/keywords.ts";
import { ACCESS, checkTokensExist } from "../access/options.ts";
import { doorOptions } from "../door/options.ts";
import { alarmMachine } from "./machine.ts";
import { alarmOptions } from "./options.ts";
import { alarmMemory, STATES } from "./state.ts";

type Alarm = Thing<typeof alarmOptions>;

function doorOf(reader: string, house: House): Thing<typeof doorOptions> | undefined {
  return house.referrersOf(reader).flatMap(({ id }) => house.getAs(doorOptions, id) ?? [])[0];
}

function checkReader(alarm: Alarm, reader: string, house: House): Finding[] {
  const first = house.referrersOf(reader).find(({ kind }) => kind === alarm.kind);
  if (first !== alarm)
    return [error("reader", `${reader} already belongs to ${first?.id}`, "Give each alarm its own reader.")];
  const door = doorOf(reader, house);
  if (!door) return [];
  return [
    warning(
      "reader",
      `${reader} opens ${door.id}, so it can disarm but never arm`,
      "Arm by a button, a key or another reader.",
    ),
  ];
}

function check(alarm: Alarm, house: House): Finding[] {
  const {
    delayed = [],
    instant = [],
    always = [],
    home_bypass = [],
    confirm = [],
    reader: readers = [],
    key,
    link = [],
    button = [],
  } = alarm.options;
  const typed = [...delayed, ...instant, ...always];
  const confirmAtHome = confirm.filter((id) => !home_bypass.includes(id));
  const controls = key ? [key, ...button] : button;
  return [
    ...typed
      .filter((id, index) => typed.indexOf(id) < index)
      .map((id) =>
        error(
          always.includes(id) ? "always" : "instant",
          `${id} is in two lists`,
          "Keep it in one of delayed, instant and always.",
        ),
      ),
    ...home_bypass
      .filter((id) => always.includes(id))
      .map((id) => error("home_bypass", `${id} is always on`, "Take it out of one list.")),
    ...controls
      .filter((id) => [...typed, ...home_bypass, ...confirm].includes(id))
      .map((id) => error(id === key ? "key" : "button", `${id} is also a zone`, "Use another input.")),
    ...(confirm.length === 1 ? [error("confirm", "one zone alone can never be confirmed", "Name at least two.")] : []),
    ...(confirm.length > 1 && confirmAtHome.length === 1
      ? [warning("confirm", `in home mode nothing can confirm ${confirmAtHome[0]}`, "Add a zone, or bypass it too.")]
      : []),
    ...readers.flatMap((reader) => checkReader(alarm, reader, house)),
    ...checkTokensExist(readers, house),
    ...link
      .filter((id) => house.get(id) && house.get(id)?.kind.mirrors !== alarm.kind)
      .map((id) => error("link", `${id} mirrors no alarm`, "Give it an id such as alarm.garage.")),
  ];
}

const arming = { force: optional(choice("force"), "Arms it although zones are open, and bypasses them.") };

export const alarm = defineKind({
  name: "alarm",
  role: "rule",
  summary: "An intruder alarm. Its state and its running delays outlive a crash or a power cut.",
  needs: [ACCESS],
  options: alarmOptions,
  states: STATES,
  events: { arm_refused: "It could not be armed.", duress: "A duress code was used at its reader." },
  commands: {
    arm_away: {
      description: "Arms all zones, after the exit delay. With `force`, open ones are bypassed.",
      arguments: arming,
    },
    arm_home: { description: "The same, without the zones of `home_bypass`.", arguments: arming },
    disarm: { needs: "disarm", description: "Disarms it and silences the siren, in any state." },
    trigger: { description: "Trips it, in any state." },
  },
  memory: alarmMemory,
  hasUrgentMemory: true,
  influence: ({ siren, buzzer, led, button, key }) => ({
    holds: siren,
    switches: [buzzer ?? [], led ?? []].flat(),
    grants: { disarm: [button ?? [], key ?? []].flat() },
  }),
  checksCodes: true,
  check,
  machine({ id, options }, house) {
    const ownReaders = (options.reader ?? []).filter((reader) => !doorOf(reader, house));
    return alarmMachine(id, options, ownReaders, house);
  },
});
