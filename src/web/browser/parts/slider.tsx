import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";

/** How long the thumb stays where it was put, for the house to catch up. */
const LINGER_MS = 900;
const SEND_INTERVAL_MS = 120;

interface Props {
  readonly label: string;
  readonly value: number;
  readonly range?: readonly [least: number, most: number, step: number];
  /** Whether it sends while it is dragged. A motor should hear only where it ends. */
  readonly isLive: boolean;
  readonly send: (value: number) => Promise<unknown>;
}

export function Slider({ label, value, range: [least, most, step] = [0, 100, 1], isLive, send }: Props): VNode {
  const [held, setHeld] = useState<number | undefined>(undefined);
  const own = useRef<{ next?: number | undefined; isSending?: boolean; linger?: number }>({}).current;

  /** One at a time and only the latest, so that they cannot overtake each other. */
  async function offer(wanted: number): Promise<void> {
    own.next = wanted;
    if (own.isSending) return;
    own.isSending = true;
    for (let sent: number | undefined; own.next !== sent; ) {
      sent = own.next;
      await Promise.all([send(own.next), new Promise((resolve) => setTimeout(resolve, SEND_INTERVAL_MS))]);
    }
    own.isSending = false;
  }

  const shown = held ?? value;
  return (
    <input
      type="range"
      aria-label={label}
      min={least}
      max={most}
      step={step}
      value={shown}
      style={{ "--filled": (shown - least) / (most - least) }}
      onInput={({ currentTarget: { valueAsNumber } }) => {
        clearTimeout(own.linger);
        setHeld(valueAsNumber);
        if (isLive) void offer(valueAsNumber);
      }}
      onChange={({ currentTarget: { valueAsNumber } }) => {
        void offer(valueAsNumber);
        own.linger = setTimeout(setHeld, LINGER_MS, undefined);
      }}
    />
  );
}
