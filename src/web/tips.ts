import type { House } from "../engine/kind.ts";
import { doorOptions } from "../rules/door/options.ts";
import { lightswitchOptions } from "../rules/lightswitch/options.ts";
import { thermostatOptions } from "../rules/thermostat/options.ts";
import type { Tip } from "./api-types.ts";

/** First things to try on the bench, from the rules that this config has. */

function spoken(id: string, noun: string = id.slice(0, id.indexOf("."))): string {
  return `the ${id.slice(id.indexOf(".") + 1).replaceAll("_", " ")} ${noun}`;
}

export function tipsFor(house: House): Tip[] {
  const tips: Tip[] = [];
  const lightswitch = house.allOf(lightswitchOptions)[0]?.options;
  const [door] = house.allOf(doorOptions);
  const [thermostat] = house.allOf(thermostatOptions);
  if (lightswitch) {
    const {
      button: [button = ""],
      light: [light = ""],
      dim,
    } = lightswitch;
    const dimming = dim === "hold" || dim === "smooth" ? " Hold it to dim." : "";
    tips.push({ text: `Press ${spoken(button)}.${dimming}`, id: light, state: "on" });
  }
  const [reader] = door?.options.reader ?? [];
  if (door && reader) {
    const takesCards = house.get(reader)?.kind.events?.card;
    const text = takesCards ? `Show a card at ${spoken(reader, "reader")}.` : `Type a code at ${spoken(reader)}.`;
    tips.push({ text, id: door.id, state: "unlocked" });
  }
  if (door?.options.contact)
    tips.push({
      text: `Break in: open ${spoken(door.options.contact)} while it is locked.`,
      id: door.id,
      state: "forced",
    });
  if (thermostat) {
    const { sensor, on_at, off_at } = thermostat.options;
    const text = `${on_at < off_at ? "Cool" : "Warm"} ${spoken(sensor)} to ${on_at}.`;
    tips.push({ text, id: thermostat.id, state: "on" });
  }
  return tips;
}
