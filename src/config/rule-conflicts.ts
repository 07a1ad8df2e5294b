import { type House, influenceOf, type Thing } from "../engine/kind.ts";

/** What is wrong between rules, each of which may be right by itself. */
export interface Conflict {
  readonly rule: Thing;
  readonly message: string;
  readonly fix: string;
}

function findFights({ things }: House): Conflict[] {
  const claims = new Map<string, { rule: Thing; holds: boolean }[]>();
  for (const rule of things) {
    const { holds = [], switches = [], switchesLater = [] } = influenceOf(rule);
    for (const id of new Set([...holds, ...switches, ...switchesLater])) {
      if (!claims.has(id)) claims.set(id, []);
      claims.get(id)?.push({ rule, holds: holds.includes(id) });
    }
  }
  return [...claims].flatMap(([id, rivals]) => {
    const holder = rivals.find(({ holds }) => holds)?.rule;
    const fix = "The latest command wins. Give it to one rule, or join their conditions.";
    return rivals.flatMap(({ rule }) =>
      holder && rule !== holder ? [{ rule, message: `it fights with ${holder.id} over ${id}`, fix }] : [],
    );
  });
}

/** From each thing to what it can set off within the same instant. A wait breaks a loop into an honest blinker. */
function immediateEffects({ things }: House): Map<string, Set<string>> {
  const effects = new Map(things.map(({ id }) => [id, new Set<string>()]));
  for (const rule of things) {
    const { reactsTo = [], holds = [], switches = [] } = influenceOf(rule);
    for (const id of reactsTo) effects.get(id)?.add(rule.id);
    for (const id of [...holds, ...switches]) effects.get(rule.id)?.add(id);
  }
  return effects;
}

/** A depth-first search with its own stack, since a chain of rules can be thousands long. */
function findLoops(house: House): Conflict[] {
  const unexplored = immediateEffects(house);
  const loops: Conflict[] = [];
  const reported = new Set<Thing>();
  for (const { id: start } of house.things) {
    const path = [start];
    const onPath = new Set(path);
    for (let id = path.at(-1); id !== undefined; id = path.at(-1)) {
      const [next] = unexplored.get(id) ?? [];
      if (next === undefined) {
        onPath.delete(id);
        path.pop();
        continue;
      }
      unexplored.get(id)?.delete(next);
      if (!onPath.has(next)) {
        onPath.add(next);
        path.push(next);
        continue;
      }
      const ring = path.slice(path.indexOf(next));
      const rule = ring.flatMap((member) => house.get(member) ?? []).find((thing) => influenceOf(thing).reactsTo);
      if (!rule || reported.has(rule)) continue;
      reported.add(rule);
      const shown = [...ring.slice(0, 12), ring.length > 12 ? "…" : next].join(" → ");
      loops.push({
        rule,
        message: `it is in a feedback loop: ${shown}`,
        fix: "Unless it settles by itself, it is cut as it runs. Break it, or put a wait in it.",
      });
    }
  }
  return loops;
}

export function findConflicts(house: House): Conflict[] {
  return [...findLoops(house), ...findFights(house)];
}
