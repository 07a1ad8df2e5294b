import type { Control } from "../control/control.ts";
import { type Happening, isRoutine } from "../engine/happening.ts";
import type { Thing } from "../engine/kind.ts";
import type { Change, Emitted, Status } from "../engine/machine.ts";
import { presentedIn } from "../inputs/reader.ts";
import { isRemote } from "../inputs/remote/options.ts";
import { SENT } from "../inputs/remote/tidings.ts";
import { Lane } from "../service/lane.ts";
import type { MqttSettings } from "./settings.ts";
import { writeState } from "./state-payload.ts";
import type { Tagger } from "./tags.ts";
import { type Message, topicOf } from "./topics.ts";

/** For each thing: a burst, and the time between messages after it. Routine is blinking, and numbers that creep. */
const RATES = { state: [50, 100], routine: [2, 500], event: [100, 100], set: [30, 200] } as const;

export function stateMessage(node: string, { id, kind }: Thing, status: Status): Message {
  return { topic: topicOf(node, id, "state"), payload: writeState(kind, status), isRetained: true };
}

/** Turns what happens in the house into messages. Its work is on the edge path, so it only queues them. */
export class Publisher {
  private readonly settings: MqttSettings;
  private readonly control: Control;
  private readonly tagOf: Tagger;
  private readonly send: (message: Message) => void;
  private readonly lanes = new Map<string, Lane<() => Message | undefined>>();
  private readonly latest = new Map<string, Status>();
  /** By door or alarm: whom its latest decision was about. */
  private readonly users = new Map<string, string | undefined>();

  constructor(settings: MqttSettings, control: Control, tagOf: Tagger, send: Publisher["send"]) {
    this.settings = settings;
    this.control = control;
    this.tagOf = tagOf;
    this.send = send;
  }

  observe(happening: Happening): void {
    if (happening.type === "decision") this.users.set(happening.decision.place, happening.decision.user);
    if (happening.type !== "change" && happening.type !== "event") return;
    const thing = this.control.config.house.get(happening.thing);
    if (!thing) return;
    if (happening.type === "event" && isRemote(thing.kind)) this.onRemoteEvent(thing, happening);
    else if (this.settings.hide?.includes(thing.id)) return;
    else if (happening.type === "change") this.onChange(thing, happening);
    else this.onEvent(thing, happening);
  }

  private onChange(thing: Thing, change: Change): void {
    const { id } = thing;
    this.latest.set(id, change.status);
    this.offer(
      isRoutine(change) ? "routine" : "state",
      id,
      () =>
        // One that was held back tells the state that there is by then, if the thing is still there.
        this.control.config.house.get(id) &&
        stateMessage(this.settings.node, thing, this.latest.get(id) ?? change.status),
    );
  }

  /** An event's detail may be a code, and is never passed on whole. */
  private onEvent({ id }: Thing, event: Emitted): void {
    const { name } = event;
    const presented = name === "card" ? presentedIn(event) : undefined;
    const user = name === "granted" || name === "duress" ? this.users.get(id) : undefined;
    this.offer("event", id, () => ({
      topic: topicOf(this.settings.node, id, "event"),
      payload: JSON.stringify({
        event_type: name,
        user,
        tag: presented?.type === "card" ? this.tagOf(presented.card) : undefined,
      }),
      isRetained: false,
    }));
  }

  private onRemoteEvent({ id, options }: Thing, { name, detail }: Emitted): void {
    if (name !== SENT) return;
    const topic = topicOf(String(options.node), String(options.id), "set");
    this.offer("set", id, () => ({ topic, payload: String(detail), isRetained: false }));
  }

  private offer(sort: keyof typeof RATES, id: string, make: () => Message | undefined): void {
    const key = `${sort} ${id}`;
    const [burst, intervalMs] = RATES[sort];
    const lane =
      this.lanes.get(key) ??
      new Lane<typeof make>(burst, intervalMs, (latest) => {
        const message = latest();
        if (message) this.send(message);
      });
    this.lanes.set(key, lane);
    lane.offer(make);
  }
}
