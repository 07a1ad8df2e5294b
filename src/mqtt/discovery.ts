import type { Thing } from "../engine/kind.ts";
import { UNAVAILABLE } from "../engine/machine.ts";
import { type Entity, entitiesOf } from "./entities.ts";
import type { Permissions } from "./permissions.ts";
import type { MqttSettings } from "./settings.ts";
import { type Message, statusTopic, topicOf } from "./topics.ts";

function availabilityOf({ id, kind }: Thing, node: string): object[] {
  const lost = JSON.stringify([UNAVAILABLE, ...(kind.measure === "value" ? ["failed"] : [])]);
  const value_template = `{{ 'offline' if value_json.state in ${lost} else 'online' }}`;
  const canBeLost = kind.states && (kind.role !== "rule" || kind.states.includes(UNAVAILABLE));
  return [{ topic: statusTopic(node) }, ...(canBeLost ? [{ topic: topicOf(node, id, "state"), value_template }] : [])];
}

/** Discovery topics take only ASCII. Names have no capitals, so no two come out alike. */
function inAscii(name: string): string {
  return name.replace(/[^a-z0-9_-]/g, (mark) =>
    mark === "." ? "-" : `U${mark.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

function capitalised(words: string): string {
  return `${words.charAt(0).toUpperCase()}${words.slice(1)}`.replaceAll("_", " ");
}

export function discoveryTopic({ discovery_prefix, node }: MqttSettings, platform: string, object: string): string {
  return `${discovery_prefix}/${platform}/homewire-${inAscii(node)}/${object}/config`;
}

function configOf({ platform, part, fields }: Entity, thing: Thing, node: string, version: string): object {
  const device = {
    identifiers: [`homewire/${node}`],
    name: capitalised(node),
    manufacturer: "homewire",
    sw_version: version,
  };
  if (platform === "tag") return { ...fields, device };
  const { id, kind } = thing;
  const name = [id.slice(id.indexOf(".") + 1), kind.name, part ?? []].flat();
  return {
    name: capitalised([...new Set(name)].join(" ")),
    unique_id: ["homewire", node, id, part ?? []].flat().join("/"),
    ...fields,
    availability: availabilityOf(thing, node),
    availability_mode: "all",
    device,
    origin: { name: "homewire", sw_version: version },
  };
}

/** What announces a thing to Home Assistant, as part of one device for the board. */
export function discoveryMessages(
  thing: Thing,
  settings: MqttSettings,
  permissions: Permissions,
  version: string,
): Message[] {
  const { node, tags } = settings;
  const entities = entitiesOf({
    thing,
    state: topicOf(node, thing.id, "state"),
    event: topicOf(node, thing.id, "event"),
    set: topicOf(node, thing.id, "set"),
    accessTo: (command) => permissions.accessTo(thing, command).is,
  });
  return entities
    .filter(({ platform }) => platform !== "tag" || tags !== "off")
    .map((entity) => ({
      topic: discoveryTopic(settings, entity.platform, `${inAscii(thing.id)}${entity.part ? `-P${entity.part}` : ""}`),
      payload: JSON.stringify(configOf(entity, thing, node, version)),
      isRetained: true,
    }));
}
