import type { Kind } from "../../engine/kind.ts";
import { defaulted, optional, type ValuesOf } from "../../engine/options.ts";
import { fold } from "../../text/words.ts";
import { choice, text, yesOrNo } from "../../values/keywords.ts";
import { name } from "../../values/names.ts";
import { topic } from "../../values/network.ts";
import { duration, SECOND } from "../../values/quantities.ts";
import { list, parseValue, Refusal, refusing, scalar } from "../../values/value-type.ts";

const fullId = scalar({
  name: "id",
  expected: "a full id, such as contact.gate",
  json: { type: "string" },
  parse: refusing((written) => {
    const parts = fold(written).split(".");
    return parts.length === 2 ? parts.map((part) => parseValue(name, part)).join(".") : new Refusal();
  }),
});

export const remoteOptions = {
  node: optional(name, "The `[service] name` of another board."),
  id: optional(fullId, "The thing on it. Without one, this shows whether that board is `online`."),
  topic: optional(topic, "Any other topic, in place of `node` and `id`."),
  as: optional(
    choice("button", "contact", "motion", "sensor", "alarm"),
    "What that topic stands for. Without this, it is `on`, `off` or a number.",
  ),
  field: optional(text("field name"), "Where a JSON payload has the value, such as `contact` or `BME280.Temperature`."),
  on: optional(list(text("payload")), "The payloads for on, open, detected or a click. By default the usual words."),
  off: optional(list(text("payload")), "The payloads for the opposite."),
  unit: optional(text("unit"), "The label of its number."),
  availability: optional(topic, "A topic on which its sender says `online` and `offline`."),
  stale: optional(duration(SECOND), "It is unavailable once its topic has been silent this long. For a sensor, 1h."),
  trusted: defaulted(yesOrNo, "no", "Whether it may unlock or disarm, through the rules that name it."),
};
export type RemoteOptions = ValuesOf<typeof remoteOptions>;

export const PLAIN_TOPIC_KEYS = ["as", "field", "on", "off", "unit", "availability", "stale"] as const;

export function isRemote({ options }: Kind): boolean {
  return options === remoteOptions;
}
