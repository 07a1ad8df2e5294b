import type { IncomingMessage } from "node:http";
import { isIP } from "node:net";
import { hostname } from "node:os";
import { quote } from "../text/words.ts";
import { HttpError } from "./http.ts";
import type { WebSettings } from "./section.ts";

/** Keeps other sites, which the owner's browser also visits, from using the panel. */

const POLICY = [
  "default-src 'none'",
  ...["script", "style", "img", "connect", "manifest"].map((sort) => `${sort}-src 'self'`),
  ...["base-uri", "form-action", "frame-ancestors", "trusted-types"].map((directive) => `${directive} 'none'`),
  "require-trusted-types-for 'script'",
];

export const SAFETY_HEADERS: Readonly<Record<string, string>> = {
  "content-security-policy": POLICY.join("; "),
  "cross-origin-resource-policy": "same-origin",
  "x-content-type-options": "nosniff",
  "x-frame-options": "DENY",
  "referrer-policy": "same-origin",
  "cache-control": "no-store",
};

function nameIn(host: string): string {
  const [, bracketed, plain] = /^(?:\[([^\]]+)\]|([^:]+?)\.?)(?::\d+)?$/.exec(host) ?? [];
  return bracketed ?? plain ?? "";
}

/** Another site can point its own name at this board, but it cannot be reached under a bare address. */
export function checkHost({ headers }: IncomingMessage, { hosts }: WebSettings): void {
  const name = nameIn(headers.host?.toLowerCase() ?? "");
  const own = hostname().toLowerCase();
  if (isIP(name) || ["localhost", own, `${own}.local`, ...hosts].includes(name)) return;
  throw new HttpError(
    403,
    `the panel does not go by the name ${quote(name)}`,
    "If it should, add it to hosts in [web].",
  );
}

/** Browsers say where a request comes from. Scripts do not, and have no cookie that another site could ride on. */
export function checkOrigin({ headers }: IncomingMessage, { tls }: WebSettings): void {
  const { origin, host = "", "sec-fetch-site": site } = headers;
  // Without TLS of its own, it may stand behind a proxy that has.
  const ours = [`https://${host.toLowerCase()}`, ...(tls ? [] : [`http://${host.toLowerCase()}`])];
  if ((origin === undefined || ours.includes(origin)) && site !== "cross-site" && site !== "same-site") return;
  throw new HttpError(403, "the request comes from another site", "Behind a proxy, pass the Host header on unchanged.");
}
