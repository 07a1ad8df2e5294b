import type { VNode } from "preact";

export function Switch({ label, isOn, onFlip }: { label: string; isOn: boolean; onFlip: () => void }): VNode {
  return <button type="button" class="switch" role="switch" aria-label={label} aria-checked={isOn} onClick={onFlip} />;
}
