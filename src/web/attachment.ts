import type { Bench } from "../control/bench.ts";
import type { Control } from "../control/control.ts";
import type { Clock } from "../engine/clock.ts";
import type { AttachmentType } from "../service/attachments.ts";
import type { Audit } from "../service/audit.ts";
import type { OpenLog } from "../service/log/log.ts";
import type { Recorder } from "../service/throttle.ts";
import type { TokenKeeper } from "../service/token-keeper.ts";
import { DEFAULT_ADDRESS, type WebSettings } from "./section.ts";

/** What the panel needs of the service. */
export interface WebParts {
  readonly control: Control;
  readonly clock: Clock;
  readonly log: OpenLog;
  readonly tokens: TokenKeeper;
  /** Undefined for a simulated run that stores nothing. */
  readonly audit: Audit | undefined;
  readonly record: Recorder;
  /** Only on simulated pins. */
  readonly bench: Bench | undefined;
  /** Where this is given, there is a link that logs in. */
  readonly showLink: ((link: string) => void) | undefined;
}

const WITHOUT_SECTION: WebSettings = {
  listen: DEFAULT_ADDRESS,
  credentials: undefined,
  tls: undefined,
  hosts: [],
  takesAnyPort: true,
};

export function webAttachment(parts: WebParts, isAskedFor: boolean): AttachmentType<WebSettings> {
  return {
    title: "[web]",
    settingsOf: ({ web }) => web ?? (isAskedFor ? WITHOUT_SECTION : undefined),
    open: async (settings) => (await import("./panel.ts")).openPanel(settings, parts),
  };
}
