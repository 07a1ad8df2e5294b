import { mdiDialpad } from "@mdi/js";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { command } from "../commanding.ts";
import type { Thing } from "../live.ts";
import { colourCommandOf, colourOf, hasSlider, isDisplay, isSwitch, statusOf, toneOf } from "../looks.ts";
import { Badge, Icon } from "../parts/icon.tsx";
import { Plot } from "../parts/plot.tsx";
import { Screen } from "../parts/screen.tsx";
import { Slider } from "../parts/slider.tsx";
import { Switch } from "../parts/switch.tsx";
import { spoken, titleOf } from "../words.ts";
import { AlarmKeypad } from "./alarm-keypad.tsx";
import { CommandButtons, Commands } from "./command-form.tsx";

function AlarmControls({ thing }: { thing: Thing }): VNode {
  const [isTyping, setTyping] = useState(false);
  return (
    <div class="row">
      <CommandButtons thing={thing} names={thing.state === "disarmed" ? ["arm_home", "arm_away"] : ["disarm"]} />
      {!thing.kind.isRemote && (
        <button type="button" class="square" aria-label="Keypad" title="Enter a code" onClick={() => setTyping(true)}>
          <Icon path={mdiDialpad} />
        </button>
      )}
      {isTyping && <AlarmKeypad thing={thing} onClose={() => setTyping(false)} />}
    </div>
  );
}

/** A few kinds show only their everyday commands. Any other shows all that its switch and slider leave. */
function Controls({ thing }: { thing: Thing }): VNode | null {
  if (thing.kind.name === "alarm") return <AlarmControls thing={thing} />;
  if (thing.kind.name === "door") return <CommandButtons thing={thing} names={["unlock", "hold_open", "lock"]} />;
  if (thing.kind.name === "cover") return <CommandButtons thing={thing} names={["open", "stop", "close"]} />;
  return isSwitch(thing) ? null : <Commands thing={thing} except={hasSlider(thing) ? ["set"] : []} />;
}

export function Card({ thing, onOpen }: { thing: Thing; onOpen: () => void }): VNode {
  const { id, kind, state, level = 0 } = thing;
  const title = titleOf(id);
  const isOn = state === "on";
  const isCompact = kind.role === "input" && kind.commands.length === 0 && kind.measure !== "value";
  return (
    <article class={`card thing ${toneOf(thing)} ${isCompact ? "compact" : ""}`} aria-label={title} data-id={id}>
      <div class="row">
        <button type="button" class="opener" aria-haspopup="dialog" onClick={onOpen}>
          <Badge thing={thing} />
          <span>
            <strong>{title}</strong>
            <span class={thing.value === undefined ? "status" : "status reading"}>
              {statusOf(thing) || spoken(kind.role)}
            </span>
          </span>
        </button>
        {colourOf(thing) && (
          <input
            type="color"
            aria-label={`${title} colour`}
            value={colourOf(thing)}
            onChange={({ currentTarget }) => command(thing, `${colourCommandOf(thing)} ${currentTarget.value}`)}
          />
        )}
        {isSwitch(thing) && <Switch label={title} isOn={isOn} onFlip={() => command(thing, isOn ? "off" : "on")} />}
      </div>
      {hasSlider(thing) && (
        <Slider
          label={`${title} level`}
          value={Math.round(level)}
          isLive={kind.role === "output"}
          send={(wanted) => command(thing, `set ${wanted}%`)}
        />
      )}
      {kind.measure === "value" && <Plot thing={thing} />}
      {isDisplay(thing) && <Screen thing={thing} />}
      <Controls thing={thing} />
    </article>
  );
}
