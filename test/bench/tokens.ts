// Runs on the board: a door with 10,000 tokens, half of them hashed codes.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { hashCode, newRecipe } from "../../src/access/code-hash.ts";
import { sh, sleep, startTrace, writesTo } from "../system/guest/board.ts";
import { configFile, logFromNow } from "../system/guest/installed.ts";
import { cardFrame, keyFrames, sendFrames } from "../system/guest/reader.ts";

const FRAME_GAP_MS = 25;
const DOOR = `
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

function tokens() {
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
  startTrace();
  const finger = spawn("/job/finger", [edges]);
  const output = finger.stdout.toArray();
  await sleep(500);
  meanwhile();
  const pressesNs = (await output).join("").trim().split("\n");
  assert.equal(writesTo(12).length, pressesNs.length);
  return Math.max(...writesTo(12).map(({ ms }, index) => ms - pressesNs[index] / 1e6));
}

export async function measureTokens(lightswitch) {
  configFile("tokens.json", tokens());
  sh(`/job/tree/scripts/reconfigure ${configFile("tokens.ini", lightswitch + DOOR)}`);
  await sleep(30_000);
  const code = keyFrames("123456#");
  const figures = { card: decisionMs([cardFrame(7, 9997)]), code: decisionMs(code) };
  const whileHashing = await worstPressMs(400, () => sendFrames(Array(10).fill(code).flat(), { pauseMs: 97 }));
  const log = logFromNow();
  const whileReloading = await worstPressMs(600, () => sh("systemctl reload homewire"));
  assert.match(log(), /loaded 10000 tokens/);
  return { ...figures, whileHashing, whileReloading };
}
