import type { Control } from "../control/control.ts";
import type { Happening } from "../engine/happening.ts";
import type { Streams } from "./streams.ts";

export const METRICS_TYPE = "text/plain; version=0.0.4; charset=utf-8";

type Labels = Readonly<Record<string, string>>;
type Sample = readonly [labels: Labels, value: number];

function family(name: string, help: string, samples: readonly Sample[]): string[] {
  const escaped = (text: string): string => text.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n");
  const lines = samples.map(([labels, value]) => {
    const pairs = Object.entries(labels).map(([key, text]) => `${key}="${escaped(text)}"`);
    return `${name}${pairs.length > 0 ? `{${pairs.join()}}` : ""} ${value}`;
  });
  return [`# HELP ${name} ${help}`, `# TYPE ${name} ${name.endsWith("_total") ? "counter" : "gauge"}`, ...lines];
}

/** Counts by thing and by one more word. */
class Tally {
  private readonly counts = new Map<string, number>();

  add(id: string, word: string): void {
    const key = `${id} ${word}`;
    this.counts.set(key, (this.counts.get(key) ?? 0) + 1);
  }

  samples(label: string): Sample[] {
    return [...this.counts].map(([key, count]) => {
      const [id = "", word = ""] = key.split(" ");
      return [{ id, [label]: word }, count];
    });
  }
}

/** In Prometheus's text format. No label names a user. */
export class Metrics {
  private readonly changes = new Tally();
  private readonly events = new Tally();
  private readonly decisions = new Tally();

  observe(happening: Happening): void {
    if (happening.type === "change" && happening.was !== happening.status.state)
      this.changes.add(happening.thing, happening.status.state);
    if (happening.type === "event") this.events.add(happening.thing, happening.name);
    if (happening.type === "decision") this.decisions.add(happening.decision.place, happening.decision.result);
  }

  text(control: Control, streams: Streams, release: string): string {
    const { house, service } = control.config;
    const things = house.things.map(({ id, kind }) => ({ ...control.report(id), kind }));
    const states = things.flatMap(({ id, kind, state: now }) =>
      [...new Set([...(kind.states ?? []), ...(now ? [now] : [])])].map(
        (state): Sample => [{ id, kind: kind.name, state }, Number(state === now)],
      ),
    );
    const levels = things.flatMap(({ id, level }): Sample[] => (level === undefined ? [] : [[{ id }, level / 100]]));
    const values = things.flatMap(({ id, value, unit = "" }): Sample[] =>
      value === undefined ? [] : [[{ id, unit }, value]],
    );
    const startedAt = Math.round(Date.now() / 1000 - process.uptime());
    return [
      ...family("homewire_info", "The release, and the board's name.", [
        [{ version: release, name: service.name ?? "" }, 1],
      ]),
      ...family("homewire_state", "1 for the state that a thing is in.", states),
      ...family("homewire_level_ratio", "A dimmed output's level, or a cover's position.", levels),
      ...family("homewire_value", "A sensor's value. Absent while it has none.", values),
      ...family("homewire_state_changes_total", "Changes into a state.", this.changes.samples("state")),
      ...family("homewire_events_total", "Events, such as presses.", this.events.samples("event")),
      ...family("homewire_decisions_total", "Decisions of doors and alarms.", this.decisions.samples("result")),
      ...family("homewire_streams", "Open event streams.", [[{}, streams.size]]),
      ...family("homewire_streams_dropped_total", "Streams cut off for reading too slowly.", [[{}, streams.dropped]]),
      ...family("process_resident_memory_bytes", "Resident memory.", [[{}, process.memoryUsage.rss()]]),
      ...family("process_start_time_seconds", "When the service started.", [[{}, startedAt]]),
      "",
    ].join("\n");
  }
}
