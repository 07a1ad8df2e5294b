import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { House, Thing } from "../live.ts";
import { statusOf, toneOf } from "../looks.ts";
import { Note, PageHead } from "../parts/page.tsx";
import { titleOf } from "../words.ts";
import { Card } from "./card.tsx";
import { Details } from "./details.tsx";

const SEARCH_FROM = 12;
const GROUPS = [
  "Doors and alarms",
  "Lights",
  "Covers",
  "Sensors",
  "Other outputs",
  "Inputs",
  "Worked by rules",
  "Rules",
] as const;

function groupOf({ kind, heldBy }: Thing): (typeof GROUPS)[number] {
  if (kind.name === "door" || kind.name === "alarm") return "Doors and alarms";
  if (kind.name === "cover") return "Covers";
  if (kind.role === "output" && kind.name.endsWith("light")) return "Lights";
  if (kind.role === "output") return heldBy ? "Worked by rules" : "Other outputs";
  if (kind.role === "input") return kind.measure === "value" ? "Sensors" : "Inputs";
  return "Rules";
}

function summarise(things: readonly Thing[]): string {
  const away = things.filter(({ state }) => state === "unavailable");
  const tally = (noun: string, state: string, isOne: (thing: Thing) => boolean, none: string): string[] => {
    const all = things.filter(isOne);
    const count = all.filter((thing) => toneOf(thing) !== "rest" && !away.includes(thing)).length;
    if (count > 0) return [`${count} ${noun}${count === 1 ? "" : "s"} ${state}`];
    // It must not call a door locked that it cannot see.
    return all.length === 0 || away.some(isOne) ? [] : [none];
  };
  return [
    ...tally("door", "not locked", ({ kind }) => kind.name === "door", "Doors locked"),
    ...tally("contact", "open", ({ kind }) => kind.name === "contact", "Nothing open"),
    ...tally("light", "on", (thing) => groupOf(thing) === "Lights", "Lights off"),
    ...(away.length > 0 ? [`${away.length} unavailable`] : []),
  ].join(" · ");
}

export function HousePage({ house }: { house: House }): VNode {
  const [openId, setOpenId] = useState("");
  const [search, setSearch] = useState("");
  const things = [...house.things.values()].filter(
    ({ state, kind }) => state !== undefined || kind.commands.length > 0,
  );
  const found = things.filter(({ id }) => `${id} ${titleOf(id)}`.toLowerCase().includes(search.trim().toLowerCase()));
  const troubled = things.filter((thing) => toneOf(thing) === "danger");
  const opened = house.things.get(openId);
  return (
    <>
      <PageHead title="House" lead={summarise(things)}>
        {things.length >= SEARCH_FROM && (
          <input
            type="search"
            aria-label="Find a thing"
            placeholder="Find…"
            value={search}
            onInput={({ currentTarget }) => setSearch(currentTarget.value)}
          />
        )}
      </PageHead>
      {troubled.length > 0 && (
        <Note tone="danger">{troubled.map((thing) => `${titleOf(thing.id)}: ${statusOf(thing)}.`).join(" ")}</Note>
      )}
      {found.length === 0 && <p class="empty">{search ? "Nothing has that name." : "The config has no things yet."}</p>}
      <div class="groups">
        {GROUPS.map((group) => {
          const members = found.filter((thing) => groupOf(thing) === group);
          return (
            members.length > 0 && (
              <section key={group} data-size={Math.min(members.length, 3)}>
                <h2 class="label">{group}</h2>
                <div class="cards">
                  {members.map((thing) => (
                    <Card key={thing.id} thing={thing} onOpen={() => setOpenId(thing.id)} />
                  ))}
                </div>
              </section>
            )
          );
        })}
      </div>
      {opened && <Details thing={opened} onClose={() => setOpenId("")} />}
    </>
  );
}
