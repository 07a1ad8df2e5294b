import type { Linker } from "../engine/kind.ts";
import { loginOptions } from "../engine/login-options.ts";
import { defaulted, linked, optional, required, type ValuesOf } from "../engine/options.ts";
import { choice, text, yesOrNo } from "../values/keywords.ts";
import { topic, url } from "../values/network.ts";
import { duration, HOUR, SECOND } from "../values/quantities.ts";
import { list } from "../values/value-type.ts";

/** The one file of this folder that loads without an `[mqtt]` section. */

const things = list(text("thing"));
const permission = choice("off", "code", "on");

function linkThings(written: readonly string[], linker: Linker): string[] {
  return written.map((each) => linker(each, () => true).id);
}

export const mqttSection = {
  name: "mqtt",
  summary:
    "A broker, for Home Assistant and other boards. The board's topics begin with `homewire/` and its `[service] name`.",
  options: {
    url: required(url("mqtt://192.168.1.10", "mqtt", "mqtts"), "The broker. `mqtts` is TLS, on port 8883 by default."),
    ...loginOptions("Without one, it is anonymous."),
    certificate: optional(text("path"), "A client certificate, for a broker that asks for one."),
    key: optional(text("path"), "That certificate's private key."),
    protocol: defaulted(
      choice("v5", "v3.1.1"),
      "v5",
      "MQTT's version. Only 5 can tell a retained command as it is first sent.",
    ),
    keepalive: defaulted(duration(SECOND, HOUR), "15s", "A dead link is noticed within one and a half times this."),
    discovery: defaulted(yesOrNo, "yes", "Whether things are announced to Home Assistant."),
    discovery_prefix: defaulted(topic, "homeassistant", "As set in Home Assistant."),
    unlock: defaulted(
      permission,
      "off",
      "Whether the network may unlock: never, with a code from the token file, or freely.",
    ),
    disarm: defaulted(
      permission,
      "off",
      "The same for disarming, changing an armed alarm's mode, and silencing its siren.",
    ),
    read_only: linked(optional(things, "What takes no commands from the network."), linkThings),
    hide: linked(optional(things, "What the network neither sees nor commands."), linkThings),
    tags: defaulted(
      choice("fingerprint", "number", "off"),
      "fingerprint",
      "How a card that is shown is published. Its number is enough to copy it, and its fingerprint is not.",
    ),
  },
};

export interface MqttSettings extends ValuesOf<typeof mqttSection.options> {
  readonly node: string;
}
