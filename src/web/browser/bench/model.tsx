import type { VNode } from "preact";
import type { Mark } from "../../api-types.ts";
import { type House, lanes, type Thing } from "../live.ts";
import { briefStatusOf, colourOf, iconOf, isDisplay, statusOf, toneOf } from "../looks.ts";
import { Icon } from "../parts/icon.tsx";
import { Screen } from "../parts/screen.tsx";
import { useStore } from "../store.ts";
import { titleOf } from "../words.ts";

/** What a person in the house would notice. A door stands for its strike, and a cover for its relays. */
export function isNoticeable({ kind, heldBy = "" }: Thing): boolean {
  if (kind.isRemote) return false;
  return kind.role === "output" ? !/^(door|cover)\./.test(heldBy) : ["door", "alarm", "cover"].includes(kind.name);
}

function Room({ thing }: { thing: Thing }): VNode {
  const { id, kind, level = 100 } = thing;
  if (isDisplay(thing) && thing.state !== "unavailable") {
    return (
      <li class="room sign" data-id={id} aria-label={titleOf(id)}>
        <Screen thing={thing} />
      </li>
    );
  }
  return (
    <li
      class={`room ${kind.name === "cover" ? "shuttered" : toneOf(thing)}`}
      data-id={id}
      style={{ "--level": level / 100, "--tint": colourOf(thing) }}
    >
      <Icon path={iconOf(thing)} />
      <strong>{titleOf(id)}</strong>
      <span>{briefStatusOf(thing)}</span>
    </li>
  );
}

function Latest({ mark }: { mark: Mark | undefined }): VNode {
  if (!mark) return <p class="latest">Nothing has happened yet. Press something.</p>;
  // What began it, unless that is only the timer behind a frame or a reading.
  const cause = mark.causes.findLast((link) => !link.includes(" timer of ")) ?? mark.causes[0];
  return (
    <p class="latest">
      <strong>
        {titleOf(mark.id)}: {statusOf(mark)}
      </strong>
      {cause && <span>because {cause}</span>}
    </p>
  );
}

/** The outputs as the windows of a house at night. */
export function Model({ house }: { house: House }): VNode {
  const byThing = useStore(lanes);
  const things = [...house.things.values()].filter(isNoticeable);
  const [latest] = things
    .filter((thing) => thing.kind.name !== "buzzer" && !isDisplay(thing))
    .flatMap(({ id }) => byThing.get(id)?.findLast(({ event }, index) => index > 0 && !event) ?? [])
    .sort((a, b) => b.serial - a.serial);
  return (
    <section class="model" aria-label="What the house does">
      <svg class="roof" viewBox="0 0 300 56" preserveAspectRatio="none" aria-hidden="true">
        <path d="M222 8h22v34h-22zM150 0l150 52v4H0v-4z" />
      </svg>
      <ul class="rooms">
        {things.map((thing) => (
          <Room key={thing.id} thing={thing} />
        ))}
      </ul>
      <Latest mark={latest} />
    </section>
  );
}
