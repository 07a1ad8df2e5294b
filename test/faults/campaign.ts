// What the campaigns share. Each has a short form, and a full one for FAULTS=full. FAULT_SEED chooses other cases.

export const SEED = Number(process.env.FAULT_SEED ?? 20261221);

export const sized = (short, full) => (process.env.FAULTS === "full" ? full : short);

/** A seeded source of chance, by Lehmer's generator. */
export function dice(seed = SEED) {
  let state = (seed % 2_147_483_646) + 1;
  function share() {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  }
  const between = (least, most) => least + Math.floor(share() * (most - least + 1));
  return { between, pick: (choices) => choices[between(0, choices.length - 1)] };
}
