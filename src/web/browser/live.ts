import type {
  HouseDescription,
  KindDescription,
  Mark,
  PinLevels,
  Plots,
  StreamEvents,
  ThingDescription,
  ThingState,
  Timeline,
} from "../api-types.ts";
import { checkSession, get } from "./api.ts";
import { Store } from "./store.ts";

/** The house as the event stream tells it. */

/** The service pings every 5 s. */
const SILENCE_MS = 12_000;
const RETRY_MS = 2000;
const MARKS_PER_THING = 400;
const POINTS_PER_PLOT = 1000;

export interface Thing extends ThingState, Omit<ThingDescription, "kind"> {
  readonly kind: KindDescription;
}

export interface House extends Omit<HouseDescription, "things"> {
  readonly things: ReadonlyMap<string, Thing>;
}

export type Connection = { readonly is: "opening" | "live" } | { readonly is: "lost"; readonly since: number };

export const house: Store<House | undefined> = new Store<House | undefined>(undefined);
export const connection: Store<Connection> = new Store<Connection>({ is: "opening" });
export const pins: Store<PinLevels> = new Store<PinLevels>({});
export const plots: Store<Plots> = new Store<Plots>({});
/** By thing, oldest first. */
export const lanes: Store<ReadonlyMap<string, readonly Mark[]>> = new Store<ReadonlyMap<string, readonly Mark[]>>(
  new Map(),
);
export const lastDecision: Store<StreamEvents["decision"] | undefined> = new Store<
  StreamEvents["decision"] | undefined
>(undefined);
/** Counts up whenever what a page has fetched may be out of date. */
export const revisions: Readonly<Record<"config" | "tokens", Store<number>>> = {
  config: new Store(0),
  tokens: new Store(0),
};

/** The board's clock may be far from the browser's. */
let clockOffset = 0;

export function boardNow(): number {
  return Date.now() + clockOffset;
}

function addMark(mark: Mark): void {
  const lane = lanes.value.get(mark.id) ?? [];
  if (mark.serial <= (lane.at(-1)?.serial ?? 0)) return;
  lanes.set(new Map(lanes.value).set(mark.id, [...lane.slice(1 - MARKS_PER_THING), mark]));
  const points = plots.value[mark.id];
  if (mark.event || (!points && mark.value === undefined)) return;
  plots.set({
    ...plots.value,
    [mark.id]: [...(points ?? []).slice(-POINTS_PER_PLOT), [Date.parse(mark.time), mark.value ?? null]],
  });
}

async function takeState(state: StreamEvents["state"]): Promise<void> {
  clockOffset = Date.parse(state.time) - Date.now();
  const [description, timeline, points] = await Promise.all([
    get<HouseDescription>("api/house"),
    get<Timeline>("api/timeline"),
    get<Plots>("api/plots"),
  ]);
  const states = new Map(state.things.map((thing) => [thing.id, thing]));
  const things = description.things.flatMap((thing): [string, Thing][] => {
    const kind = description.kinds[thing.kind];
    return kind ? [[thing.id, { ...thing, ...states.get(thing.id), kind }]] : [];
  });
  const byThing = new Map<string, Mark[]>();
  for (const mark of timeline.marks) if (!byThing.get(mark.id)?.push(mark)) byThing.set(mark.id, [mark]);
  lanes.set(byThing);
  plots.set(points);
  pins.set(state.pins);
  house.set({ ...description, things: new Map(things) });
  for (const revision of Object.values(revisions)) revision.set(revision.value + 1);
}

const TAKERS: { readonly [Name in keyof StreamEvents]?: (data: StreamEvents[Name]) => void | Promise<void> } = {
  state: takeState,
  change(mark) {
    const { id, state, text, level, value, unit, time } = mark;
    const old = house.value?.things.get(id);
    if (!house.value || !old) return;
    const thing = { ...old, state, text, level, value, unit, since: state === old.state ? old.since : time };
    house.set({ ...house.value, things: new Map(house.value.things).set(id, thing) });
    if (!mark.isProgress) addMark(mark);
  },
  event: addMark,
  decision: (decision) => lastDecision.set(decision),
  pins: (levels) => pins.set(levels),
  tokens: () => revisions.tokens.set(revisions.tokens.value + 1),
  ping({ time }) {
    clockOffset = Date.parse(time) - Date.now();
  },
};

/** Keeps a stream open while the page is in view, since a browser allows few at once. Returns what ends it. */
export function stayConnected(): () => void {
  let source: EventSource | undefined;
  let timer: number | undefined;
  let heardAt = Date.now();

  function close(): void {
    source?.close();
    source = undefined;
    clearTimeout(timer);
  }

  function lose(): void {
    close();
    if (connection.value.is !== "lost") connection.set({ is: "lost", since: heardAt });
    timer = setTimeout(open, RETRY_MS);
    // A stream does not say why it failed, and the login may have ended.
    checkSession().catch(() => undefined);
  }

  function open(): void {
    close();
    const own = new EventSource("api/events");
    source = own;
    timer = setTimeout(lose, SILENCE_MS);
    own.onerror = lose;
    // In order: changes wait for the state that they follow.
    let work = Promise.resolve();
    for (const [name, take] of Object.entries(TAKERS)) {
      own.addEventListener(name, ({ data }) => {
        heardAt = Date.now();
        clearTimeout(timer);
        timer = setTimeout(lose, SILENCE_MS);
        work = work
          .then(async () => {
            if (source === own) await take(JSON.parse(data));
            if (source === own && connection.value.is !== "live") connection.set({ is: "live" });
          })
          .catch(() => (source === own ? lose() : undefined));
      });
    }
  }

  function followVisibility(): void {
    connection.set({ is: "opening" });
    if (document.hidden) close();
    else open();
  }

  followVisibility();
  document.addEventListener("visibilitychange", followVisibility);
  addEventListener("offline", lose);
  return () => {
    close();
    house.set(undefined);
    document.removeEventListener("visibilitychange", followVisibility);
    removeEventListener("offline", lose);
  };
}
