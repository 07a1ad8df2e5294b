import { dirname, resolve } from "node:path";
import type { SectionType } from "../config/settings.ts";
import { defaulted, optional, type ValuesOf } from "../engine/options.ts";
import type { Report } from "../text/report.ts";
import { fold } from "../text/words.ts";
import { text, yesOrNo } from "../values/keywords.ts";
import { list, Refusal, scalar } from "../values/value-type.ts";

export interface Address {
  readonly host: string;
  readonly port: number;
}

const LOOPBACK = "127.0.0.1";
const LAST_PORT = 65_535;
export const DEFAULT_ADDRESS: Address = { host: LOOPBACK, port: 8080 };
export const DEFAULT_CREDENTIALS = "web-credentials.json";

export function formatAddress({ host, port }: Address): string {
  return `${host.includes(":") ? `[${host}]` : host}:${port}`;
}

export function isLoopback(host: string): boolean {
  return host === "::1" || /^(::ffff:)?127\./.test(host);
}

function parseAddress(written: string): Address | Refusal {
  const [, host = LOOPBACK, port] = /^(?:(localhost|[\d.]+|\[[\da-f:.]+\]):)?(\d{1,9})$/.exec(fold(written)) ?? [];
  const isWhole = !/^\d/.test(host) || /^\d+(\.\d+){3}$/.test(host);
  if (!port || !isWhole || !URL.canParse(`http://${host}`))
    return new Refusal("Use 127.0.0.1:8080 for this board alone, or 0.0.0.0:8080 for its networks.");
  if (Number(port) > LAST_PORT) return new Refusal(undefined, `the last port is ${LAST_PORT}`);
  // The URL parser has one spelling for each address, so that none passes for loopback that is not.
  const normal = host === "localhost" ? LOOPBACK : new URL(`http://${host}`).hostname.replace(/[[\]]/g, "");
  return { host: normal, port: Number(port) };
}

const address = scalar({
  name: "address",
  expected: "an IP address and a port, such as 127.0.0.1:8080",
  json: { anyOf: [{ type: "string", pattern: String.raw`^(\S+:)?\d+$` }, { type: "integer" }] },
  parse: parseAddress,
});

const hostName = scalar({
  name: "host name",
  expected: "a host name, such as door.example.org",
  json: { type: "string", minLength: 1 },
  parse: (written) =>
    /^[^\s/:@*?#]+$/.test(written) && URL.canParse(`http://${written}`)
      ? new URL(`http://${written}`).hostname
      : new Refusal("Leave out the scheme and the port."),
});

export const webSection = {
  name: "web",
  summary: "The [web panel and its API](web.md). Without this section there is none.",
  options: {
    listen: defaulted(address, formatAddress(DEFAULT_ADDRESS), "`0.0.0.0:8080` or `[::]:8080` means every network."),
    credentials: defaulted(text("path"), DEFAULT_CREDENTIALS, "The hashes that `homewire web` writes."),
    tls_cert: optional(text("path"), "A certificate or chain, in PEM. With `tls_key`, the panel is HTTPS."),
    tls_key: optional(text("path"), "Its private key. A reload reads both again."),
    allow_plain_http: defaulted(yesOrNo, "no", "Lets it listen beyond loopback without TLS."),
    hosts: optional(list(hostName), "Names under which it is reached, besides `localhost` and the board's own."),
  },
} satisfies SectionType;

/** Paths are absolute. */
export interface WebSettings {
  readonly listen: Address;
  /** Undefined where only the link of a simulated run logs in. */
  readonly credentials: string | undefined;
  readonly tls: { readonly cert: string; readonly key: string } | undefined;
  readonly hosts: readonly string[];
  /** Where no config has chosen the port, any other will do if it is taken. */
  readonly takesAnyPort?: boolean;
}

export function readWebSettings(
  { listen, credentials, tls_cert, tls_key, allow_plain_http, hosts = [] }: ValuesOf<typeof webSection.options>,
  lineOf: (key: string) => number,
  report: Report,
): WebSettings {
  const beside = (path: string): string => resolve(dirname(report.file), path);
  if ((tls_cert === undefined) !== (tls_key === undefined)) {
    report.error(lineOf(tls_cert ? "tls_cert" : "tls_key"), "web: tls_cert and tls_key go together", "Give both.");
  } else if (!tls_cert && !allow_plain_http && !isLoopback(listen.host)) {
    report.error(
      lineOf("listen"),
      `web: on ${formatAddress(listen)} without TLS, anyone on the network could read the password`,
      "Set tls_cert and tls_key, or accept that with allow_plain_http = yes.",
    );
  }
  const tls = tls_cert && tls_key ? { cert: beside(tls_cert), key: beside(tls_key) } : undefined;
  return { listen, credentials: beside(credentials), tls, hosts };
}
