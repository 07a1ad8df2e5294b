import { mdiCheck } from "@mdi/js";
import type { VNode } from "preact";
import { type House, lanes, type Thing } from "../live.ts";
import { briefStatusOf, iconOf, isKnob, isReader, statusOf, toneOf } from "../looks.ts";
import { Icon } from "../parts/icon.tsx";
import { PageHead } from "../parts/page.tsx";
import { useStore } from "../store.ts";
import { titleOf } from "../words.ts";
import { act } from "./acting.ts";
import { Dial, Knob, Lever, PushButton } from "./inputs.tsx";
import { isNoticeable, Model } from "./model.tsx";
import { Reader } from "./reader.tsx";
import { Remote } from "./remote.tsx";

function Tips({ house: { tips } }: { house: House }): VNode | null {
  const byThing = useStore(lanes);
  if (tips.length === 0) return null;
  return (
    <ol class="tips" aria-label="Things to try">
      {tips.map(({ text, id, state }, index) => {
        const isDone = byThing.get(id)?.some((mark, place) => place > 0 && mark.state === state);
        return (
          <li key={text} class={isDone ? "done" : ""}>
            <span class="number" role="img" aria-label={isDone ? "Done:" : "To try:"}>
              {isDone ? <Icon path={mdiCheck} /> : index + 1}
            </span>
            {text}
          </li>
        );
      })}
    </ol>
  );
}

/** What the rules that name an input work. On a phone, where the model is out of view, they stand beside it. */
function effectsOf({ id }: Thing, { things }: House): Thing[] {
  const named = ({ links }: Thing): string[] => Object.values(links).flat();
  const rules = [...things.values()].filter((rule) => named(rule).includes(id));
  const ids = new Set(rules.flatMap((rule) => (isNoticeable(rule) ? [rule.id] : named(rule))));
  return [...ids].flatMap((each) => things.get(each) ?? []).filter(isNoticeable);
}

function Part({ thing, house }: { thing: Thing; house: House }): VNode {
  const { id, kind, pins, state } = thing;
  const states = kind.isRemote ? undefined : kind.lineStates;
  const hasKnob = isKnob(thing) && !kind.isRemote;
  return (
    <article class={`card part ${states || hasKnob ? "" : "wide"}`} aria-label={titleOf(id)} data-id={id}>
      <div class="caption">
        <h2>{titleOf(id)}</h2>
        <span class="muted small">
          {[kind.isRemote && "Remote", states && statusOf(thing), pins.length <= 2 && pins.join(", ")]
            .filter(Boolean)
            .join(" · ")}
        </span>
        {kind.measure === "value" && !kind.isRemote && (
          <button
            type="button"
            class="slim"
            disabled={state === "failed"}
            title="It fails once its last reading is stale"
            onClick={() => act(`set ${id} failed`)}
          >
            Unplug
          </button>
        )}
      </div>
      {states &&
        (states.momentary ? <PushButton thing={thing} states={states} /> : <Lever thing={thing} states={states} />)}
      {hasKnob && <Knob thing={thing} />}
      {isReader(thing) && <Reader thing={thing} />}
      {kind.measure === "value" && <Dial thing={thing} />}
      {kind.isRemote && <Remote thing={thing} />}
      <ul class="effects">
        {effectsOf(thing, house).map((effect) => (
          <li key={effect.id} class={`tag ${toneOf(effect)}`}>
            <Icon path={iconOf(effect)} />
            <span>
              {titleOf(effect.id)} <strong>{briefStatusOf(effect)}</strong>
            </span>
          </li>
        ))}
      </ul>
    </article>
  );
}

function CommandLine(): VNode {
  async function submit(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    const form = event.target as HTMLFormElement;
    if (await act(String(new FormData(form).get("action")))) form.reset();
  }
  return (
    <form class="command" onSubmit={submit}>
      <input
        type="text"
        name="action"
        required
        aria-label="A scenario's line"
        placeholder="Or type: pin 25 low"
        autocomplete="off"
        autocapitalize="none"
      />
      <button type="submit">Run</button>
    </form>
  );
}

export function BenchPage({ house }: { house: House }): VNode {
  const remotes = [...house.things.values()].filter(({ kind }) => kind.isRemote);
  const inputs = [...house.things.values()].filter(({ kind }) => kind.role === "input" && !kind.isRemote);
  const parts = [
    ...inputs.filter(({ kind }) => kind.lineStates?.momentary),
    ...inputs.filter(isKnob),
    ...inputs.filter(({ kind }) => kind.lineStates?.momentary === false),
  ];
  const large = [...inputs.filter((thing) => isReader(thing) || thing.kind.measure === "value"), ...remotes];
  const cards = (things: readonly Thing[]): VNode[] =>
    things.map((thing) => <Part key={thing.id} thing={thing} house={house} />);
  return (
    <>
      <PageHead title="Bench" lead="The pins are simulated, and the rules are real." />
      <Tips house={house} />
      <div class="split bench">
        <div class="stack">
          {inputs.length + remotes.length === 0 && <p class="empty">This config has no inputs.</p>}
          <div class="parts">{cards(parts)}</div>
          <div class="parts large">{cards(large)}</div>
          <CommandLine />
        </div>
        <Model house={house} />
      </div>
    </>
  );
}
