// Runs on the board: a door with 10,000 tokens, half of them hashed codes.
import assert from "node:assert/strict";
import { hashCode, newRecipe } from "../../../src/access/code-hash.ts";
import { sh, sleep, startTrace, writesTo } from "../../system/guest/board.ts";
import { configFile, logFromNow } from "../../system/guest/installed.ts";
import { cardFrame, keyFrames, sendFrames } from "../../system/guest/reader.ts";
import { LIGHTSWITCH, pressMicros, printTable } from "./probes.ts";

const FRAME_GAP_MS = 25;
export const DOOR = `
[access]
tokens = tokens.json
[wiegand.a]
d0 = 23
d1 = 24
[strike.a]
pin = 17
[door.a]
reader = a
strike = a
unlock_time = 50ms
`;

function tokenFile() {
  const recipe = newRecipe();
  const other = (index) =>
    index % 2 ? { facility: 7, number: index } : { hash: `${recipe}$${String(index).padStart(32, "x")}` };
  const others = Array.from({ length: 9999 }, (_, index) => ({ user: `user${index}`, ...other(index) }));
  return JSON.stringify([...others, { user: "last", hash: hashCode("123456", recipe) }], undefined, 2);
}

/** The worst of five, from the end of the last frame to the strike, in milliseconds. */
function decisionMs(frames) {
  const times = Array.from({ length: 5 }, () => {
    startTrace();
    const end = sendFrames(frames).at(-1) + FRAME_GAP_MS;
    return writesTo(17)[0].ms - end;
  });
  return Math.max(...times);
}

/** The worst delay of the light switch while something else goes on, in milliseconds. */
async function worstPressMs(edges, meanwhile) {
  return Math.max(...(await pressMicros(edges, () => sleep(500).then(meanwhile)))) / 1000;
}

export async function tokens() {
  configFile("tokens.json", tokenFile());
  sh(`/job/tree/scripts/reconfigure ${configFile("tokens.ini", LIGHTSWITCH + DOOR)}`);
  await sleep(30_000);
  const code = keyFrames("123456#");
  const [cardMs, codeMs] = [decisionMs([cardFrame(7, 9997)]), decisionMs(code)];
  const whileHashing = await worstPressMs(400, () => sendFrames(Array(10).fill(code).flat(), { pauseMs: 97 }));
  const log = logFromNow();
  const whileReloading = await worstPressMs(600, () => sh("systemctl reload homewire"));
  assert.match(log(), /loaded 10000 tokens/);
  printTable(
    ["with 10,000 tokens", "worst, ms"],
    [
      ["deciding on a card", cardMs],
      ["deciding on a hashed code", codeMs],
      ["a light switch, while codes are hashed", whileHashing],
      ["a light switch, while config and tokens are reloaded", whileReloading],
    ],
  );
}
