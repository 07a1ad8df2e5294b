import { expect, it } from "vitest";
import { runOnBoard } from "./boot.ts";

it.for(["hardware", "service", "scripts", "door", "house", "live", "deb"])(
  "the %s tests pass on the board",
  async (name) => {
    const { ok, output } = await runOnBoard(`test/system/guest/${name}.ts`);
    console.log(output);
    expect(ok).toBe(true);
    expect(output).toMatch(/pass [1-9]\d*\n.*fail 0\n.*cancelled 0\n.*skipped 0\n/);
  },
);
