import { expect, it } from "vitest";
import { applyOffFirst } from "../../src/hardware/stop-levels.ts";

it("switches off all that it can when a line fails, and then switches nothing on", () => {
  const level = (owner, duty) => ({ spec: { owner, offDuty: 0 }, duty });
  const applied = [];
  const apply = ({ spec }) => {
    if (spec.owner === "gone") throw new Error("no such chip");
    applied.push(spec.owner);
  };
  expect(() => applyOffFirst([level("on", 1), level("gone", 0), level("off", 0)], apply)).toThrow("no such chip");
  expect(applied).toEqual(["off"]);
});
