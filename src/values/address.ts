import { fold } from "../text/words.ts";
import { Refusal, scalar, type ValueType } from "./value-type.ts";

const HIGHEST_PORT = 65_535;

export function hostAndPort(usualPort: number): ValueType<{ readonly host: string; readonly port: number }> {
  return scalar({
    name: "`HOST` or `HOST:PORT`",
    expected: `a host and perhaps a port, such as shed.local or 192.168.1.20:${usualPort}`,
    json: { type: "string", minLength: 1 },
    parse(text) {
      const [, name, ipv6, digits] =
        /^(?:([\w.-]{1,253})|\[([\da-f:.]{2,45})\])(?::(\d{1,5}))?$/.exec(fold(text)) ?? [];
      const [host, port] = [name ?? ipv6, Number(digits ?? usualPort)];
      return host && port >= 1 && port <= HIGHEST_PORT ? { host, port } : new Refusal();
    },
  });
}
