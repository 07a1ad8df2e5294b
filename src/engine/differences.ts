import { type House, influenceOf, type Thing } from "./kind.ts";
import type { Snapshots } from "./snapshot.ts";

/** Between the house that runs and the one that a reload brings, by id. */
export interface Differences {
  readonly added: readonly string[];
  readonly changed: readonly string[];
  readonly removed: readonly string[];
}

export function compare(before: House, after: House): Differences {
  const ids = (things: readonly Thing[]): string[] => things.map(({ id }) => id);
  const isChanged = ({ id, options }: Thing): boolean =>
    JSON.stringify(before.get(id)?.options ?? options) !== JSON.stringify(options);
  return {
    added: ids(after.things.filter(({ id }) => !before.get(id))),
    changed: ids(after.things.filter(isChanged)),
    removed: ids(before.things.filter(({ id }) => !after.get(id))),
  };
}

function tendedIn({ things }: House): Set<string> {
  return new Set(things.map(influenceOf).flatMap(({ holds = [], times = [] }) => [...holds, ...times]));
}

/** The outputs that a rule was going to switch off and now never will, such as the heater of a thermostat that is gone. */
export function findAbandoned(
  before: House,
  after: House,
  { changed, removed }: Differences,
  snapshots: Snapshots,
): string[] {
  const stillTended = tendedIn(after);
  const untended = [...tendedIn(before)].filter((id) => !stillTended.has(id));
  const interrupted = [...changed, ...removed]
    .filter((id) => snapshots.get(id)?.timers.length)
    .flatMap((id) => before.get(id) ?? [])
    .flatMap((rule) => influenceOf(rule).switchesLater ?? []);
  return [...new Set([...untended, ...interrupted])].filter((id) => after.get(id)?.kind.role === "output");
}
