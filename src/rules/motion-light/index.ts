import { error } from "../../engine/finding.ts";
import { defineKind } from "../../engine/kind.ts";
import { isDimmable } from "../../outputs/light/options.ts";
import { checkCondition } from "../conditions/index.ts";
import { MODES, motionLightMachine } from "./machine.ts";
import { motionLightOptions } from "./options.ts";

export const motionLight = defineKind({
  name: "motion_light",
  role: "rule",
  summary: "Lights that motion switches on. Anything else that switches them counts as its `button` does.",
  options: motionLightOptions,
  states: MODES,
  influence: ({ light }) => ({ switches: light }),
  check: ({ options }, house) => [
    ...checkCondition("if", options.if, house),
    ...(options.warning < options.off_after
      ? []
      : [error("warning", "warning must be shorter than off_after", "Shorten it.")]),
  ],
  machine({ id, options }, house) {
    const dimmers = options.light.filter((light) => isDimmable(light, house));
    return motionLightMachine(id, options, dimmers, house.place);
  },
});
