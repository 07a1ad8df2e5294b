import { formatPin } from "../../values/pin.ts";
import { ChipKeeper } from "../links/keeper.ts";
import type { Dial } from "../links/link.ts";
import type { Chips, InputSpec, NamedChip, OutputSpec } from "../port.ts";
import { within } from "../time.ts";
import { Board } from "./board.ts";
import { BusLink, inspectBusLine } from "./bus-link.ts";
import { ChipAbsent } from "./chips.ts";
import { findProblems, type LinuxPort, type LinuxPortParts } from "./linux-port.ts";

const START_PATIENCE_MS = 1000;
const FLUSH_PATIENCE_MS = 4000;

type Spec = InputSpec | OutputSpec;
/** All of a chip, or only those inputs of one of the board's own that have no interrupt. */
type Part = "whole" | "polled";

export interface LinkedChipsParts extends LinuxPortParts {
  /** Hears that a chip has become unavailable. */
  readonly warn?: (message: string) => void;
}

function keyOf(chip: NamedChip | undefined, part: Part): string {
  return `${part} ${JSON.stringify(chip)}`;
}

/** The chips that nothing may wait for: those on a bus or on the network. Each gets a keeper. */
export class LinkedChips {
  private readonly parts: LinkedChipsParts;
  private readonly direct: LinuxPort;
  private readonly onChange: () => void;
  private chips: Chips;
  /** As it was at the start or the last reload. Looking afresh for each line would take seconds in a large house. */
  private board: Board;
  /** By the chip's definition, since one that has left the config may still have levels to set. */
  private readonly keepers = new Map<string, { readonly title: string; readonly keeper: ChipKeeper }>();
  private readonly remotes: ChipKeeper[] = [];

  constructor(parts: LinkedChipsParts, direct: LinuxPort, onChange: () => void) {
    this.parts = parts;
    this.direct = direct;
    this.onChange = onChange;
    this.chips = parts.chips;
    this.board = this.lookAtBoard();
  }

  get isInUse(): boolean {
    return this.keepers.size > 0;
  }

  useChips(chips: Chips): void {
    this.chips = chips;
    this.board = this.lookAtBoard();
  }

  /** A chip that is away is none, as it must not keep the rest of the house from running. */
  findProblems(specs: readonly Spec[], ours: ReadonlySet<string> | undefined): string[] {
    const board = this.lookAtBoard();
    const onBus = specs.filter((spec) => this.keeperOf(spec) && !this.chipOf(spec)?.pigpiod);
    return findProblems(onBus, (spec) => {
      if ("isForPulses" in spec) throw new Error(`${formatPin(spec.pin)} is too slow for a reader. Use header pins`);
      const isOurs = ours?.has(formatPin(spec.pin)) || this.keeperOf(spec)?.holdsInput(spec.pin.line);
      try {
        inspectBusLine(board, spec, () => isOurs === true);
      } catch (error) {
        if (!(error instanceof ChipAbsent)) throw error;
      }
    });
  }

  async reach(inputs: readonly InputSpec[]): Promise<void> {
    for (const spec of inputs) if (!spec.isForPulses) this.pollerOf(spec)?.expect(spec);
    await within(START_PATIENCE_MS, Promise.all([...this.keepers.values()].map(({ keeper }) => keeper.settled())));
  }

  /** Undefined for a line that is driven directly. */
  keeperOf(spec: Spec): ChipKeeper | undefined {
    const chip = this.chipOf(spec);
    const poller = this.keepers.get(keyOf(chip, "polled"))?.keeper;
    if ("pull" in spec && poller?.holdsInput(spec.pin.line)) return poller;
    if (!chip) return undefined;
    const isLinked =
      this.keepers.has(keyOf(chip, "whole")) ||
      chip.pigpiod !== undefined ||
      ("offDuty" in spec && spec.pwm?.source === "analog") ||
      this.board.isOnBus(chip);
    return isLinked ? this.keep(chip, "whole") : undefined;
  }

  /** Some lines of other boards' own chips have no interrupt. */
  pollerOf(spec: InputSpec): ChipKeeper | undefined {
    const mayLackOne = spec.pin.chip !== undefined || this.chips.header !== undefined;
    return (
      this.keeperOf(spec) ??
      (mayLackOne && this.direct.lacksInterrupt(spec) ? this.keep(this.chipOf(spec), "polled") : undefined)
    );
  }

  flush(): Promise<readonly string[]> | undefined {
    const busy = [...this.keepers.values()].filter(({ keeper }) => keeper.hasOutputs);
    if (busy.length === 0) return undefined;
    return within(FLUSH_PATIENCE_MS, Promise.all(busy.map(({ keeper }) => keeper.settled()))).then(() =>
      busy
        .filter(({ keeper }) => keeper.hasOutputs)
        .map(({ title, keeper }) => `the outputs of ${title} stay as they are: ${keeper.problem ?? "it is too slow"}`),
    );
  }

  /** The reports of a bus come with the header's edges. */
  drain(): void {
    for (let index = 0; index < this.remotes.length; index++) this.remotes[index]?.drain();
  }

  close(): void {
    for (const { keeper } of this.keepers.values()) keeper.end();
  }

  private lookAtBoard(chips: Chips = this.chips): Board {
    return new Board(this.parts.root ?? "/", this.parts.addon, chips);
  }

  private chipOf({ pin }: Spec): NamedChip | undefined {
    return pin.chip === undefined ? undefined : this.chips.named.find(({ name }) => name === pin.chip);
  }

  private keep(chip: NamedChip | undefined, part: Part): ChipKeeper {
    const kept = this.keepers.get(keyOf(chip, part));
    if (kept) return kept.keeper;
    const title = chip ? `chip.${chip.name}` : "the header's chip";
    const { announce, warn } = this.parts;
    const keeper = new ChipKeeper({
      dial: this.dialFor(chip),
      announce: (problem) => (problem ? warn?.(`${title} is unavailable: ${problem}`) : announce?.(`${title} is back`)),
      onChange: this.onChange,
    });
    this.keepers.set(keyOf(chip, part), { title, keeper });
    if (chip?.pigpiod) this.remotes.push(keeper);
    return keeper;
  }

  private dialFor(chip: NamedChip | undefined): Dial {
    if (chip?.pigpiod) {
      const { pigpiod, lag } = chip;
      return async (listener) => (await import("../pigpiod/link.ts")).dialPigpiod(pigpiod, lag, listener);
    }
    const { chips } = this;
    // Each channel is announced once, and not at every try.
    const told = new Set<string>();
    const announce = (message: string): void => {
      if (!told.has(message)) this.parts.announce?.(message);
      told.add(message);
    };
    const history = { wasBusy: false };
    return (listener) => {
      const board = this.lookAtBoard(chips);
      board.expectChip(chip?.name);
      return new BusLink({ port: this.direct, board, chip: chip ?? {}, announce, history }, listener);
    };
  }
}
