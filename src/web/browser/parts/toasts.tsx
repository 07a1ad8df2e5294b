import type { VNode } from "preact";
import { problemOf } from "../api.ts";
import { Store, useStore } from "../store.ts";

const SHOWN_MS = { news: 5000, problem: 10_000 };

interface Toast {
  readonly text: string;
  readonly sort: keyof typeof SHOWN_MS;
}

const toasts = new Store<readonly Toast[]>([]);

export function tell(text: string, sort: Toast["sort"] = "news"): void {
  const toast = { text, sort };
  toasts.set([...toasts.value.filter((other) => other.text !== text).slice(-2), toast]);
  setTimeout(() => toasts.set(toasts.value.filter((other) => other !== toast)), SHOWN_MS[sort]);
}

/** Resolves with whether it succeeded, and tells why not. */
export async function attempt(work: Promise<unknown>): Promise<boolean> {
  try {
    await work;
    return true;
  } catch (error) {
    tell(problemOf(error), "problem");
    return false;
  }
}

/** Each dialog has its own, since it covers the page's. */
export function Toasts(): VNode {
  return (
    <div class="toasts" role="status">
      {useStore(toasts).map(({ text, sort }) => (
        <p key={text} class={`toast ${sort}`}>
          {text}
        </p>
      ))}
    </div>
  );
}
