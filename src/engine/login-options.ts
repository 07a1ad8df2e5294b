import { text } from "../values/keywords.ts";
import { error, type Finding } from "./finding.ts";
import { type Option, optional, type ValuesOf } from "./options.ts";

/** How the service proves itself to a server, and the server to it. No secret stands in the config. */

type LoginOptions = Readonly<
  Record<"username" | "password_file" | "password_credential" | "ca", Option<string | undefined>>
>;
export type Login = ValuesOf<LoginOptions>;

export function loginOptions(withoutUsername: string): LoginOptions {
  return {
    username: optional(text("user name"), `Who it logs in as. ${withoutUsername}`),
    password_file: optional(text("path"), "A file whose first line is the password."),
    password_credential: optional(text("credential name"), "The same from systemd's `LoadCredential=`, by its name."),
    ca: optional(text("path"), "The certificates to trust for TLS, in place of the public authorities."),
  };
}

export function checkLogin({ password_file, password_credential, ca }: Login, url: string): Finding[] {
  return [
    ...(password_file && password_credential
      ? [error("password_credential", "there are two passwords", "Keep one of password_file and password_credential.")]
      : []),
    ...(ca && !usesTls(url)
      ? [error("ca", "ca is set, and the url has no TLS", "Add an s to its scheme, or remove ca.")]
      : []),
  ];
}

export function usesTls(url: string): boolean {
  return /^\w+s:/.test(url);
}
