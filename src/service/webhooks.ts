import type { House } from "../engine/kind.ts";
import type { Answerer, Oracle } from "../engine/oracle.ts";
import { type Call, type CallResult, webhookOracle } from "../outputs/webhook/machine.ts";
import { webhookOptions } from "../outputs/webhook/options.ts";

/** Makes the calls of all webhooks. The code for that loads only where a config has one. */
export class Webhooks implements Answerer<Call, CallResult> {
  readonly oracle: Oracle<Call, CallResult> = webhookOracle;
  private readonly configFolder: string;
  private house: House | undefined;

  constructor(configFolder: string) {
    this.configFolder = configFolder;
  }

  use(house: House): void {
    this.house = house;
    // Loads it now, and not just as the alarm trips.
    for (const { options } of house.allOf(webhookOptions))
      void import("./webhook-call.ts").then(({ loadTransport }) => loadTransport(options.url));
  }

  answer({ id, message }: Call, reply: (result: CallResult) => void): void {
    const webhook = this.house?.getAs(webhookOptions, id);
    if (!webhook) throw new Error(`there is no ${id}`);
    void import("./webhook-call.ts")
      .then(({ callWebhook }) => callWebhook(webhook.options, message, this.configFolder))
      .then(reply);
  }
}
