import type { VNode } from "preact";

/** From the last link back to the first. */
export function Causes({ causes }: { causes: readonly string[] }): VNode {
  return (
    <ol class="causes">
      {causes.map((cause) => (
        <li key={cause}>
          <span class="muted">because</span> {cause}
        </li>
      ))}
    </ol>
  );
}
