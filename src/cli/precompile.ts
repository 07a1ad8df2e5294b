import { parseConfig } from "../config/config.ts";
import { createLog } from "../service/log/log.ts";
import { rehearse } from "../simulate/rehearsal.ts";
import { Report } from "../text/report.ts";
import { EXIT } from "./terminal.ts";

const HOUSE = "[button.a]\npin = 25\n[light.a]\npin = 12\n[lightswitch.a]\nbutton = a\nlight = a";

/** Runs what every start needs. The launcher then saves the bytecode of all that has run. */
export function precompile(): number {
  const config = parseConfig(HOUSE, new Report("a sample"));
  if (!config) return EXIT.failed;
  createLog(config.log, () => undefined).notice("{thing}", { thing: "a sample" });
  rehearse(config.house, 0, []);
  return EXIT.fine;
}
