import { Allowance } from "../service/allowance.ts";

const MOST_KEYS = 1000;

/** One allowance for each key, such as an address. Past a bound, the one unused for longest is forgotten. */
export class Allowances {
  private readonly byKey = new Map<string, Allowance>();
  private readonly make: () => Allowance;

  constructor(burst: number, intervalMs: number) {
    this.make = () => new Allowance(burst, intervalMs);
  }

  of(key: string): Allowance {
    const allowance = this.byKey.get(key) ?? this.make();
    this.byKey.delete(key);
    if (this.byKey.set(key, allowance).size > MOST_KEYS) this.byKey.delete(this.byKey.keys().next().value ?? "");
    return allowance;
  }
}
