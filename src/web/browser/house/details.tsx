import type { VNode } from "preact";
import type { Why } from "../../api-types.ts";
import { useFetched } from "../hooks.ts";
import { connection, type Thing } from "../live.ts";
import { isDisplay, statusOf } from "../looks.ts";
import { Causes } from "../parts/causes.tsx";
import { Dialog } from "../parts/dialog.tsx";
import { Badge } from "../parts/icon.tsx";
import { Note } from "../parts/page.tsx";
import { Plot } from "../parts/plot.tsx";
import { Screen } from "../parts/screen.tsx";
import { useStore } from "../store.ts";
import { clockTime, dayOf, titleOf } from "../words.ts";
import { Commands } from "./command-form.tsx";

export function Details({ thing, onClose }: { thing: Thing; onClose: () => void }): VNode {
  const { id, kind, pins, heldBy } = thing;
  const { data: why } = useFetched<Why>(`api/why?id=${encodeURIComponent(id)}`, thing);
  const isLost = useStore(connection).is === "lost";
  const since = why?.since === undefined ? undefined : Date.parse(why.since);
  return (
    <Dialog title={titleOf(id)} onClose={onClose}>
      {isLost && <Note tone="danger">The connection is lost. This may be out of date.</Note>}
      <div class="row">
        <Badge thing={thing} />
        <div>
          <strong>{statusOf(thing) || "No state of its own"}</strong>
          <p class="muted">{since !== undefined && `since ${dayOf(since)}, ${clockTime(since)}`}</p>
        </div>
      </div>
      {kind.measure === "value" && <Plot thing={thing} />}
      {isDisplay(thing) && <Screen thing={thing} />}
      {why && why.causes.length > 0 && <Causes causes={why.causes} />}
      {why && why.refusals.length > 0 && (
        <section>
          <h3>Latest refusals</h3>
          {why.refusals.map(({ time, reason }) => (
            <p key={time}>
              <time class="muted">{clockTime(Date.parse(time))}</time> {reason}
            </p>
          ))}
        </section>
      )}
      {kind.commands.length > 0 && (
        <fieldset disabled={isLost}>
          <h3>Commands</h3>
          {heldBy && <p class="muted">{heldBy} works this, and may switch it back.</p>}
          <Commands thing={thing} />
        </fieldset>
      )}
      <p class="muted small">
        <code>{[id, ...pins].join(" · ")}</code>
        <br />
        {kind.summary.replaceAll("`", "")}
      </p>
    </Dialog>
  );
}
