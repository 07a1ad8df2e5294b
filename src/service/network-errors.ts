import { codeOf, messageOf } from "../text/errors.ts";

const EXPLANATIONS: readonly (readonly [code: RegExp, explanation: string])[] = [
  [/^ECONNREFUSED$/, "nothing listens there. Check the url, and that the server runs"],
  [/^(ENOTFOUND|EAI_)/, "its name is not found. Check the url and the network"],
  [/^E(HOST|NET)UNREACH$|^ETIMEDOUT$/, "it cannot be reached. Check the url and the network"],
  [/^(ECONNRESET|EPIPE)$/, "it hung up. Check whether its port takes TLS"],
  [/^ERR_TLS_CERT_ALTNAME/, "its certificate is for another name. Use that name in the url"],
  [/^CERT_(HAS_EXPIRED|NOT_YET_VALID)$/, "its certificate is not valid at this time. Check it, and this board's clock"],
  [/SELF_SIGNED|^UNABLE_TO_(GET_ISSUER|VERIFY)/, "its certificate is not trusted. Set ca to that of its authority"],
  [/CERTIFICATE_REQUIRED/, "it wants a client certificate"],
  [/WRONG_VERSION_NUMBER|^EPROTO$/, "it does not speak TLS. Check the scheme and the port"],
];

/** The cause and the fix, for a server that could not be talked to. */
export function explainNetworkError(error: unknown): string {
  return EXPLANATIONS.find(([code]) => code.test(codeOf(error) ?? ""))?.[1] ?? messageOf(error).trim();
}
