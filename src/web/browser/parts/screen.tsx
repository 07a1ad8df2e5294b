import type { VNode } from "preact";
import type { Thing } from "../live.ts";
import { detailOf } from "../looks.ts";

/** A character display's lines. */
export function Screen({ thing }: { thing: Thing }): VNode {
  return <samp class={thing.state === "on" ? "lcd backlit" : "lcd"}>{detailOf(thing)?.replaceAll(" | ", "\n")}</samp>;
}
