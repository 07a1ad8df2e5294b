import { error, type Finding } from "../../engine/finding.ts";
import { defineKind, type House } from "../../engine/kind.ts";
import { checkLogin } from "../../engine/login-options.ts";
import { optional } from "../../engine/options.ts";
import { fold, quote } from "../../text/words.ts";
import { text } from "../../values/keywords.ts";
import { PLACEHOLDER, webhookMachine } from "./machine.ts";
import { webhookOptions } from "./options.ts";

function checkMessage(message: string, house: House): Finding[] {
  return [...message.matchAll(PLACEHOLDER)]
    .filter(([, id = ""]) => !house.get(fold(id))?.kind.states)
    .map(([mark]) => error("message", `${quote(mark)} names nothing that has a state`, "Write a thing's full id."));
}

export const webhook = defineKind({
  name: "webhook",
  role: "output",
  summary: "A URL that rules can call, such as a push service's. No rule waits for the answer.",
  options: webhookOptions,
  states: ["idle", "sending", "sent", "failed"],
  commands: {
    send: {
      description: "Calls it with that message, in which `{ID}` stands for a thing's state.",
      arguments: { message: optional(text("message"), "What it says.") },
      takesRest: true,
    },
  },
  check: ({ options }, house) => [...checkLogin(options, options.url), ...checkMessage(options.message ?? "", house)],
  machine: webhookMachine,
});
