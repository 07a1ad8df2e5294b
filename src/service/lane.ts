import { Allowance } from "./allowance.ts";

/** Passes items on up to a rate. Past it only the latest gets through, late, so whoever takes them ends on the truth. */
export class Lane<Item> {
  private readonly allowance: Allowance;
  /** `skipped` counts the items that were left out before this one. */
  private readonly take: (item: Item, skipped: number) => void;
  private held: { readonly item: Item; readonly skipped: number } | undefined;

  constructor(burst: number, intervalMs: number, take: Lane<Item>["take"]) {
    this.allowance = new Allowance(burst, intervalMs);
    this.take = take;
  }

  offer(item: Item): void {
    const { held } = this;
    this.held = { item, skipped: held ? held.skipped + 1 : 0 };
    if (held) return;
    const wait = this.allowance.waitMs();
    if (wait === 0) this.release();
    else setTimeout(() => this.release(), wait).unref();
  }

  private release(): void {
    const { held } = this;
    if (!held) return;
    this.held = undefined;
    this.allowance.use();
    this.take(held.item, held.skipped);
  }
}
