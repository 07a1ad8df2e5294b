import type { VNode } from "preact";
import type { Thing } from "../live.ts";
import { iconOf, toneOf } from "../looks.ts";

export function Icon({ path }: { path: string }): VNode {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={path} />
    </svg>
  );
}

export function Badge({ thing }: { thing: Thing }): VNode {
  return (
    <span class={`badge ${toneOf(thing)}`}>
      <Icon path={iconOf(thing)} />
    </span>
  );
}
