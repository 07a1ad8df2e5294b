import { post } from "../api.ts";
import { attempt } from "../parts/toasts.tsx";

let queue: Promise<unknown> = Promise.resolve();

/** In order, so that a release cannot overtake its press. The next waits at least `lastsMs`. */
export function act(action: string, lastsMs: number = 0): Promise<boolean> {
  const done = queue.then(() => attempt(post("api/bench", { action }, { keepalive: true })));
  queue = done.then(() => lastsMs > 0 && new Promise((resolve) => setTimeout(resolve, lastsMs)));
  return done;
}

export function showStrangeCard(reader: string): Promise<boolean> {
  const hex = [...crypto.getRandomValues(new Uint8Array(4))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  return act(`card ${reader} ${hex}`);
}
