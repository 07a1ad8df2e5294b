import { error, type Finding } from "../../engine/finding.ts";
import { defineKind, type Kind, type Thing } from "../../engine/kind.ts";
import { UNAVAILABLE } from "../../engine/machine.ts";
import { quote } from "../../text/words.ts";
import { remoteMachine } from "./machine.ts";
import { isRemote, PLAIN_TOPIC_KEYS, type RemoteOptions, remoteOptions } from "./options.ts";
import { AVAILABLE, SENT } from "./tidings.ts";

/** Cards and codes stay on the board that reads them. */
function canBeMirrored(kind: Kind): boolean {
  return !isRemote(kind) && (kind.states ?? kind.events) !== undefined && !kind.events?.code;
}

function specialise({ id, topic, as }: Partial<RemoteOptions>, kinds: readonly Kind[]): Kind {
  const wanted = topic === undefined ? id?.split(".")[0] : as;
  const mirrors = kinds.find((kind) => kind.name === wanted && canBeMirrored(kind));
  const own = mirrors?.states ?? (topic === undefined ? ["online"] : ["on", "off", "ok"]);
  const states = own.filter((state) => state !== UNAVAILABLE);
  const measure = mirrors?.measure ?? (topic !== undefined && !mirrors ? "value" : undefined);
  return {
    ...remote,
    states: [...states, UNAVAILABLE],
    events: {
      ...Object.fromEntries(states.map((state) => [state, `It became ${state}.`])),
      ...mirrors?.events,
      ...remote.events,
    },
    ...(measure && { measure }),
    ...(mirrors && { mirrors }),
    ...(mirrors?.lineStates && { lineStates: mirrors.lineStates }),
    ...(topic === undefined && mirrors?.commands && { commands: mirrors.commands }),
  };
}

function check({ kind, options }: Thing<typeof remoteOptions>): Finding[] {
  const { node, id, topic } = options;
  if ((node === undefined) === (topic === undefined))
    return [error("topic", "it needs one of node and topic", "Give node and id for another board, or else a topic.")];
  if (topic !== undefined) return id ? [error("id", "id goes with node, and not with topic", "Remove it.")] : [];
  const misplaced = PLAIN_TOPIC_KEYS.filter((key) => options[key] !== undefined);
  const fix = "Name a thing that has a state or events. A reader's cards and codes stay on its own board.";
  return [
    ...misplaced.map((key) => error(key, `${key} goes with topic, and not with node`, "Remove it.")),
    ...(id && !kind.mirrors ? [error("id", `${quote(id)} cannot be mirrored`, fix)] : []),
  ];
}

export const remote: Kind = defineKind({
  name: "remote",
  role: "input",
  summary:
    "A thing on another board, or any MQTT topic. It has that thing's states, events and commands, and stands wherever such an input can.",
  options: remoteOptions,
  states: [UNAVAILABLE],
  events: { [AVAILABLE]: "It is back.", [SENT]: "A command has gone out to it." },
  specialise,
  check,
  machine: remoteMachine,
});
