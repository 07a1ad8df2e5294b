import { play } from "./house.ts";

export const STRIKE = 17;
export const LED = 20;
export const BUZZER = 21;

export const TOKENS = [
  { user: "owner", type: "card", token: "A1EEB099" },
  { user: "owner", type: "code", token: "1234" },
];

/** A door with everything, where each section can take more keys. */
export function doorConfig({ access = "", reader = "", strike = "", door = "", more = "" } = {}) {
  return `
[service]
timezone = Europe/Berlin
[access]
tokens = tokens.json
${access}
[wiegand.a]
d0 = 23
d1 = 24
${reader}
[strike.a]
pin = ${STRIKE}
${strike}
[contact.a]
pin = 27
debounce = 0
[button.exit]
pin = 22
debounce = 0
[light.a]
pin = ${LED}
[buzzer.a]
pin = ${BUZZER}
[door.a]
reader = a
strike = a
contact = a
exit_button = exit
led = a
buzzer = a
${door}
${more}`;
}

export function playDoor(scenario, { tokens = TOKENS, ...keys } = {}) {
  const run = play(doorConfig(keys), scenario, { tokens });
  return { ...run, verdicts: () => run.decisions().map((line) => line.replace(/^\S+ /, "")) };
}

/** A 34-bit card takes 66 ms and its frame gap 25, so this one is read at exactly `seconds`. */
export const cardAt = (seconds, hex = "A1EEB099") => `${seconds * 1000 - 91}ms card a ${hex}`;
export const exitAt = (seconds) => `${seconds}s set exit pressed\n+10ms set exit released`;
