import { it } from "vitest";
import { SimulatedPort } from "../../src/hardware/simulated.ts";
import { portSuite } from "./port-suite.ts";

portSuite(it, () => {
  let time = 0;
  const port = new SimulatedPort(() => time);
  const pass = (ms) => {
    time += ms * 1000;
  };
  return {
    port,
    now: () => time,
    setInput: (line, high) => port.setLevel({ line }, high),
    levelOf: (line) => port.dutyOf({ line }),
    dutyOver(line, ms) {
      pass(ms);
      return port.dutyOf({ line });
    },
    wait: pass,
    block: pass,
  };
});
