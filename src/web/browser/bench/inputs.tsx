import { mdiRotateLeft, mdiRotateRight, mdiWalk } from "@mdi/js";
import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { KindDescription } from "../../api-types.ts";
import type { Thing } from "../live.ts";
import { statusOf } from "../looks.ts";
import { Icon } from "../parts/icon.tsx";
import { Plot } from "../parts/plot.tsx";
import { Slider } from "../parts/slider.tsx";
import { titleOf } from "../words.ts";
import { act } from "./acting.ts";

/** No finger is quicker, and a shorter press would be taken for bounce. */
const SHORTEST_PRESS_MS = 80;
/** A knob's click must end before the next begins. */
const CLICK_MS = 40;
const DEGREES_PER_CLICK = 18;

interface LineProps {
  readonly thing: Thing;
  readonly states: NonNullable<KindDescription["lineStates"]>;
}

/** Down for as long as a finger, the mouse, the space bar or Enter holds it. */
export function PushButton({ thing: { id, state }, states }: LineProps): VNode {
  const [isDown, setDown] = useState(false);
  const own = useRef({ isDown: false }).current;

  function hold(isWanted: boolean): void {
    if (own.isDown === isWanted) return;
    own.isDown = isWanted;
    setDown(isWanted);
    void act(`set ${id} ${isWanted ? states.active : states.rest}`, SHORTEST_PRESS_MS);
  }
  const release = (): void => hold(false);
  const onKey = (event: KeyboardEvent): void => {
    if (event.key !== " " && event.key !== "Enter") return;
    event.preventDefault();
    hold(event.type === "keydown");
  };
  useEffect(() => {
    addEventListener("pagehide", release);
    return () => {
      removeEventListener("pagehide", release);
      release();
    };
  }, []);

  return (
    <button
      type="button"
      class={isDown || state === states.active ? "push down" : "push"}
      aria-label={`Press ${titleOf(id)}`}
      onPointerDown={({ currentTarget, pointerId, button }) => {
        if (button !== 0) return;
        currentTarget.setPointerCapture(pointerId);
        hold(true);
      }}
      onLostPointerCapture={release}
      onBlur={release}
      onKeyDown={onKey}
      onKeyUp={onKey}
      onContextMenu={(event) => event.preventDefault()}
      // A screen reader clicks without a pointer or a key.
      onClick={({ detail }) => detail === 0 && act(`click ${id}`)}
    />
  );
}

export function Lever({ thing: { id, state, kind }, states }: LineProps): VNode {
  const isActive = state === states.active;
  return (
    <button
      type="button"
      class={kind.name === "contact" ? "lever doorway" : "lever zone"}
      role="switch"
      aria-checked={isActive}
      aria-label={`${titleOf(id)} ${states.active}`}
      onClick={() => act(`set ${id} ${isActive ? states.rest : states.active}`)}
    >
      <span>{kind.name !== "contact" && <Icon path={mdiWalk} />}</span>
    </button>
  );
}

export function Knob({ thing: { id } }: { thing: Thing }): VNode {
  const [clicks, setClicks] = useState(0);
  function turn(step: number): void {
    setClicks((before) => before + step);
    void act(`turn ${id} ${step}`, CLICK_MS);
  }
  return (
    <div class="knob">
      <button type="button" class="plain square" aria-label={`Turn ${titleOf(id)} down`} onClick={() => turn(-1)}>
        <Icon path={mdiRotateLeft} />
      </button>
      <span style={{ rotate: `${clicks * DEGREES_PER_CLICK}deg` }} />
      <button type="button" class="plain square" aria-label={`Turn ${titleOf(id)} up`} onClick={() => turn(1)}>
        <Icon path={mdiRotateRight} />
      </button>
    </div>
  );
}

function rangeOf(unit: string | undefined, value: number): [least: number, most: number, step: number] {
  const usual: Record<string, [number, number, number]> = {
    "°C": [-10, 50, 0.5],
    "°F": [10, 120, 1],
    "%": [0, 100, 1],
  };
  const [least, most, step] = usual[unit ?? ""] ?? [0, 100, 1];
  const bound = Math.sign(value) * 10 ** Math.ceil(Math.log10(Math.abs(value) + 1));
  return [value < least ? bound : least, value > most ? bound : most, step];
}

export function Dial({ thing }: { thing: Thing }): VNode {
  const { id, value, unit } = thing;
  const last = useRef({ value: 0, unit }).current;
  if (value !== undefined) Object.assign(last, { value, unit });
  const set = (wanted: number | string): Promise<unknown> => act(`set ${id} ${wanted}`);

  function submit(event: SubmitEvent): void {
    event.preventDefault();
    void set(String(new FormData(event.target as HTMLFormElement).get("value")));
  }

  return (
    <div class="dial">
      <div class="row">
        <strong class="grow reading">{statusOf(thing)}</strong>
        <form onSubmit={submit}>
          <input
            type="number"
            name="value"
            step="any"
            required
            aria-label={`Exact value of ${titleOf(id)}`}
            placeholder="Set to"
          />
        </form>
      </div>
      <Plot thing={thing} />
      <Slider label={titleOf(id)} value={last.value} range={rangeOf(last.unit, last.value)} isLive send={set} />
    </div>
  );
}
