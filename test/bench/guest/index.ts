// Runs on the board. BENCH may name some of the parts, with commas.
import { sh } from "../../system/guest/board.ts";
import { configFile } from "../../system/guest/installed.ts";
import { busy, pwm } from "./busy.ts";
import { day } from "./day.ts";
import { edges } from "./edges.ts";
import { LIGHTSWITCH } from "./probes.ts";
import { scale } from "./scale.ts";
import { tokens } from "./tokens.ts";
import { million, start } from "./upkeep.ts";
import { web } from "./web.ts";

const PARTS = { edges, start, scale, tokens, pwm, day, million, busy, web };

async function main() {
  sh(`/job/tree/scripts/install ${configFile("bench.ini", LIGHTSWITCH)}`);
  for (const name of process.env.BENCH?.split(",") ?? Object.keys(PARTS)) await PARTS[name]();
}

main();
