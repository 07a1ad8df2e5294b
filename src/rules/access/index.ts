import { defineKind } from "../../engine/kind.ts";
import { accessMachine, accessMemory } from "./machine.ts";
import { ACCESS, accessOptions } from "./options.ts";

export const access = defineKind({
  name: ACCESS,
  role: "rule",
  summary: "The tokens that open doors, and the lockout, which each reader has for itself.",
  isSingleton: true,
  options: accessOptions,
  memory: accessMemory,
  hasUrgentMemory: true,
  machine: ({ options }, house) => accessMachine(options, house.place.timezone),
});
