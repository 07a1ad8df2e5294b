import type { Permission } from "../engine/command.ts";
import { type House, influenceOf } from "../engine/kind.ts";

/**
 * The things that can end up unlocking or disarming, through any chain of rules, each with the rule that would do it.
 * It goes by the config and not by causes, which a wait or a long press would cut.
 */
export function routesTo(permission: Permission, house: House): ReadonlyMap<string, string> {
  const routes = new Map<string, string>();
  const commanders = new Map<string, string[]>();
  for (const thing of house.things) {
    const { grants, holds = [], switches = [], switchesLater = [] } = influenceOf(thing);
    for (const id of grants?.[permission] ?? []) routes.set(id, thing.id);
    for (const id of [...holds, ...switches, ...switchesLater]) {
      if (!commanders.has(id)) commanders.set(id, []);
      commanders.get(id)?.push(thing.id);
    }
  }
  // The map grows as it is read.
  for (const [id, rule] of routes) {
    const thing = house.get(id);
    const { listens = [], watches = [] } = thing?.kind.machine?.(thing, house) ?? {};
    for (const source of [...listens.map((each) => each.thing), ...watches, ...(commanders.get(id) ?? [])]) {
      if (!routes.has(source)) routes.set(source, rule);
    }
  }
  return routes;
}
