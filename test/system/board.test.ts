import { it } from "vitest";
import { runOnBoard } from "./boot.ts";

// The longest first, since two run at a time.
it.concurrent.for(["door", "scripts", "service", "live", "parts", "deb", "faults", "house", "web", "hardware"])(
  "the %s tests pass on the board",
  async (name, { expect }) => {
    const { ok, output } = await runOnBoard(`test/system/guest/${name}.ts`);
    console.log(output);
    expect(ok).toBe(true);
    expect(output).toMatch(/pass [1-9]\d*\n.*fail 0\n.*cancelled 0\n.*skipped 0\n/);
  },
);
