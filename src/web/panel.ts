import { Allowance } from "../service/allowance.ts";
import type { Attachment } from "../service/attachments.ts";
import { messageOf } from "../text/errors.ts";
import { loadAssets } from "./assets.ts";
import type { WebParts } from "./attachment.ts";
import { AuditView } from "./audit-view.ts";
import { CredentialFile } from "./credential-file.ts";
import { Feed } from "./feed.ts";
import { createHandler } from "./handler.ts";
import { listen } from "./listener.ts";
import { Logins } from "./logins.ts";
import { Metrics } from "./metrics.ts";
import type { WebSettings } from "./section.ts";
import { Streams } from "./streams.ts";
import { TokenDesk } from "./token-desk.ts";

/** Puts the panel together. No fault in it ends the service. */
export async function openPanel(settings: WebSettings, parts: WebParts): Promise<Attachment> {
  const { control, clock, log, showLink } = parts;
  const complaints = new Allowance(10, 10_000);
  const onFault = (fault: unknown): void => {
    if (complaints.waitMs() > 0) return;
    complaints.use();
    log.error(`the web panel: ${messageOf(fault)}`);
  };
  const guard = (work: () => Promise<void>): void => void work().catch(onFault);

  const assets = await loadAssets();
  const logins = new Logins(new CredentialFile(settings.credentials, log), clock, log);
  const [streams, metrics, auditView] = [new Streams(), new Metrics(), new AuditView(parts)];
  const feed = new Feed(parts, streams, guard);
  const stopListening = control.listen((happening) => {
    metrics.observe(happening);
    auditView.observe(happening);
  });
  const detach = (): void => {
    stopListening();
    feed.close();
  };

  async function announce(url: string): Promise<void> {
    log.notice(`the web panel is at ${url}`);
    if (showLink) {
      await log.flush();
      // A fragment is never sent to a server, and the page removes it.
      showLink(`${url}#key=${logins.newLinkKey()}`);
    } else if (!(await logins.ways()).hasPassword) {
      log.warning("nobody can log in to the web panel yet. Run: sudo homewire web password");
    }
  }

  const desk = new TokenDesk(parts, auditView);
  const handler = createHandler(
    settings,
    { ...parts, feed, streams, metrics, logins, auditView, desk },
    assets,
    onFault,
  );
  const listener = await listen(settings, handler, log, (url) => guard(() => announce(url))).catch((error: unknown) => {
    detach();
    throw error;
  });
  return {
    refresh: () =>
      guard(async () => {
        feed.takeStock();
        await listener.refresh();
      }),
    close() {
      detach();
      return listener.close();
    },
  };
}
