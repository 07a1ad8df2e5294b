import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { diagnose, play, SEEDED } from "../support/house.ts";

describe.for(["relay", "light"])("a %s", (kind) => {
  const pin = (keys, scenario) => play(`[${kind}.a]\npin = 17\n${keys}`, scenario).pin(17);

  it("obeys on, off, toggle and set", () => {
    const commands = ["on", "on", "toggle", "toggle", "set 0%", "set 40%", "off"];
    const scenario = commands.map((command) => `+1s do a ${command}`).join("\n");
    expect(pin("", scenario)).toEqual(["0 0%", "1000 100%", "3000 0%", "4000 100%", "5000 0%", "6000 100%", "7000 0%"]);
  });

  it("is never low across start, restart and crash when active low", () => {
    expect(pin("active = low", "1s restart\n2s kill\n3s start")).toEqual(["0 100%"]);
  });

  it.for([
    ["ends a pulse", "1s do a pulse 500ms", ["1000 100%", "1500 0%"]],
    ["restarts a pulse", "1s do a pulse 1s\n1.5s do a pulse 1s", ["1000 100%", "2500 0%"]],
    ["stays on when told to during a pulse", "1s do a pulse 1s\n1.5s do a on", ["1000 100%"]],
    [
      "forgets a pulse that was cut short",
      "1s do a pulse 1s\n1.2s do a off\n1.4s do a on",
      ["1000 100%", "1200 0%", "1400 100%"],
    ],
  ])("%s", ([, scenario, expected]) => {
    expect(pin("", scenario)).toEqual(["0 0%", ...expected]);
  });

  it("goes off at max_on, which neither on nor a pulse extends", () => {
    const run = play(`[${kind}.a]\npin = 17\nmax_on = 5s`, "1s do a on\n4s do a on\n5s do a pulse 1m\n7s do a on");
    expect(run.pin(17)).toEqual(["0 0%", "1000 100%", "6000 0%", "7000 100%", "12000 0%"]);
    expect(run.states(`${kind}.a`)).toEqual(["0 off", "1000 on", "6000 off", "7000 on", "12000 off"]);
    expect(run.notices(`${kind}.a`)).toEqual(["6000 info: reached max_on = 5s", "12000 info: reached max_on = 5s"]);
  });

  it.for([
    ["start = on", "1s kill\n2s start", ["0 100%", "1000 0%", "2000 100%"]],
    ["start = on\nmax_on = 1s", "", ["0 100%", "1000 0%"]],
    ["stop = on", "1s kill\n2s start", ["0 0%", "1000 100%", "2000 0%"]],
    ["start = restore", "1s do a on\n2s kill\n3s start", ["0 0%", "1000 100%", "2000 0%", "3000 100%"]],
    ["start = restore", "1s do a on\n2s do a off\n3s restart", ["0 0%", "1000 100%", "2000 0%"]],
    ["start = restore", "1s do a pulse 1m\n2s restart", ["0 0%", "1000 100%", "2000 0%"]],
    ["start = restore\nstop = keep", "1s do a on\n2s restart\n3s kill\n4s start", ["0 0%", "1000 100%"]],
    ["stop = keep", "1s do a pulse 5s\n2s kill", ["0 0%", "1000 100%", "2000 0%"]],
    ["stop = keep\nmax_on = 1h", "1s do a on\n2s kill", ["0 0%", "1000 100%", "2000 0%"]],
  ])("with %j, runs %j", ([keys, scenario, expected]) => {
    expect(pin(keys, scenario)).toEqual(expected);
  });

  it("warns that max_on cannot hold while the service is stopped", () => {
    expect(diagnose(`[${kind}.a]\npin = 17\nmax_on = 1h\nstop = on`)).toEqual([
      expect.stringMatching(/^c:4: warning: .*max_on/),
    ]);
  });

  it("is never on for longer than max_on, whatever it is told", () => {
    const lines = fc.constantFrom(
      ...["on", "off", "toggle", "set 30%", "pulse 300ms", "pulse 9s"].map((command) => `do a ${command}`),
      "restart",
      "kill\n+1s start",
    );
    fc.assert(
      fc.property(fc.array(fc.tuple(fc.integer({ min: 0, max: 1500 }), lines), { maxLength: 25 }), (steps) => {
        const history = pin(
          "max_on = 2s\nstop = keep\nstart = restore",
          steps.map(([ms, line]) => `+${ms}ms ${line}`).join("\n"),
        );
        for (const [index, entry] of history.entries()) {
          if (entry.endsWith("100%"))
            expect(Number.parseFloat(history[index + 1]) - Number.parseFloat(entry)).toBeLessThanOrEqual(2000);
        }
      }),
      SEEDED,
    );
  });
});
