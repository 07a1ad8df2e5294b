import { orList } from "../text/words.ts";
import { Refusal, scalar, type ValueType } from "./value-type.ts";

const LONGEST_TOPIC = 256;

/** Unlike all other names, it minds letter case. */
export const topic: ValueType<string> = scalar({
  name: "topic",
  expected: `an MQTT topic of up to ${LONGEST_TOPIC} characters, such as zigbee2mqtt/gate`,
  json: { type: "string", minLength: 1, maxLength: LONGEST_TOPIC },
  parse(text) {
    if (/[#+]/.test(text)) return new Refusal("Name one topic, without + or #.");
    return text.length <= LONGEST_TOPIC && /^[ -~\u00a0-\ufdcf]+$/.test(text) ? text : new Refusal();
  },
});

/** Its path may be as good as a password. */
export function url(example: string, ...schemes: readonly string[]): ValueType<string> {
  const type = scalar({
    name: "URL",
    expected: `a URL such as ${example}`,
    json: { type: "string", minLength: 1 },
    parse(text) {
      const parsed = URL.canParse(text) && !/\s/.test(text) ? new URL(text) : undefined;
      if (!parsed?.hostname || !schemes.includes(parsed.protocol.slice(0, -1)))
        return new Refusal(`Begin it with ${orList(schemes.map((scheme) => `${scheme}://`))}, and use no spaces.`);
      if (parsed.username || parsed.password)
        return new Refusal("Use the keys username and password_file.", "it holds a user or a password");
      return parsed.href;
    },
  });
  return { ...type, isSecret: true };
}
