import { loginOptions } from "../../engine/login-options.ts";
import { defaulted, optional, required, type ValuesOf } from "../../engine/options.ts";
import { choice, text } from "../../values/keywords.ts";
import { url } from "../../values/network.ts";
import { duration, MILLISECOND, MINUTE, wholeNumber } from "../../values/quantities.ts";

export const webhookOptions = {
  url: required(url("https://ntfy.sh/my-topic", "https", "http"), "What it calls. Only its host is ever logged."),
  method: defaulted(choice("post", "put", "get"), "post", "`get` sends no message."),
  format: defaulted(
    choice("text", "json"),
    "text",
    "The body: the message itself, or an object with `title` and `message`.",
  ),
  message: optional(text("message"), "For a `send` that has none. `{alarm.home}` stands for that thing's state."),
  title: optional(text("title"), "With `text` it goes in a `Title` header, as ntfy takes it."),
  ...loginOptions("Without one, the password is sent as a bearer token."),
  timeout: defaulted(duration(100 * MILLISECOND, 5 * MINUTE), "10s", "How long one call may take."),
  retries: defaulted(
    wholeNumber(0, 20),
    "5",
    "How often a failed call is repeated: after 2s, then four times as long, up to 10m.",
  ),
};
export type WebhookOptions = ValuesOf<typeof webhookOptions>;
