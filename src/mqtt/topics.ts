/** Names hold no `/`, `+` or `#`, so they go into topics as they are. */

export const ONLINE = "online";
export const OFFLINE = "offline";
/** A broker that restarts may keep the `online` of a board that has died meanwhile, so a live board repeats it. */
export const HEARTBEAT_MS = 20_000;

export interface Message {
  readonly topic: string;
  readonly payload: string;
  readonly isRetained: boolean;
}

export function statusTopic(node: string): string {
  return `homewire/${node}/status`;
}

export function topicOf(node: string, id: string, leaf: "state" | "event" | "set"): string {
  return `homewire/${node}/${id}/${leaf}`;
}

/** For a filter whose only wildcard is `+`. */
export function matches(topic: string, filter: string): boolean {
  const [levels, wanted] = [topic.split("/"), filter.split("/")];
  return levels.length === wanted.length && wanted.every((level, index) => level === "+" || level === levels[index]);
}

/** Removes what the broker has kept. */
export function erasure(topic: string): Message {
  return { topic, payload: "", isRetained: true };
}
