/** What the API sends. The browser's code shares this file, so it imports nothing. Times are ISO, and levels percent. */

export interface ThingState {
  readonly id: string;
  /** These are absent for a thing that has no state. */
  readonly state?: string | undefined;
  readonly text?: string | undefined;
  readonly since?: string | undefined;
  readonly level?: number | undefined;
  readonly value?: number | undefined;
  readonly unit?: string | undefined;
}

export type PinLevels = Readonly<Record<string, number>>;

export interface HouseState {
  readonly version: 1;
  readonly time: string;
  readonly things: readonly ThingState[];
  readonly pins: PinLevels;
}

export interface Why extends ThingState {
  readonly causes: readonly string[];
  readonly refusals: readonly { readonly time: string; readonly reason: string }[];
}

/** One change of state, or with `event` one event. */
export interface Mark extends Omit<ThingState, "since"> {
  readonly serial: number;
  readonly time: string;
  readonly event?: string | undefined;
  /** A step on the way, such as a moving cover's position. The timeline does not keep it. */
  readonly isProgress?: true | undefined;
  readonly causes: readonly string[];
}

export interface Remark {
  readonly time: string;
  readonly id: string;
  readonly text: string;
}

export interface Decided extends Remark {
  readonly result: string;
  readonly reason: string;
  readonly user?: string | undefined;
  readonly reader?: string | undefined;
}

export interface StreamEvents {
  /** First, and after each reload. */
  readonly state: HouseState;
  readonly change: Mark;
  readonly event: Mark;
  readonly decision: Decided;
  readonly notice: Remark;
  readonly pins: PinLevels;
  /** The tokens in force have changed. */
  readonly tokens: { readonly count: number };
  readonly ping: { readonly time: string };
}

export interface Timeline {
  /** Thing by thing, oldest first. */
  readonly marks: readonly Mark[];
}

/** Milliseconds since 1970, and the value, or null while there was none. */
export type PlotPoint = readonly [ms: number, value: number | null];
export type Plots = Readonly<Record<string, readonly PlotPoint[]>>;

export interface ArgumentDescription {
  readonly name: string;
  readonly description: string;
  readonly isRequired: boolean;
  /** Such as `percent` or `duration`. */
  readonly type: string;
  readonly expected: string;
  readonly choices: readonly string[] | undefined;
}

export interface CommandDescription {
  readonly name: string;
  readonly description: string;
  readonly arguments: readonly ArgumentDescription[];
}

export interface KindDescription {
  /** For a remote, the name and role are those of what it mirrors, if anything. */
  readonly name: string;
  readonly isRemote: boolean;
  readonly role: "input" | "output" | "rule";
  readonly summary: string;
  readonly states: readonly string[];
  readonly events: readonly string[];
  readonly measure: "level" | "value" | undefined;
  readonly lineStates: { readonly rest: string; readonly active: string; readonly momentary: boolean } | undefined;
  readonly commands: readonly CommandDescription[];
}

export interface ThingDescription {
  readonly id: string;
  /** Its place in `kinds`. Remotes differ from each other. */
  readonly kind: number;
  readonly pins: readonly string[];
  /** The things that its options name, by key. */
  readonly links: Readonly<Record<string, readonly string[]>>;
  /** Those of a keypad's keys. */
  readonly letters: string | undefined;
  /** The rule that expects to have it to itself. */
  readonly heldBy: string | undefined;
}

/** Something to try on the bench. It is done once the thing `id` has come to `state`. */
export interface Tip {
  readonly text: string;
  readonly id: string;
  readonly state: string;
}

export interface HouseDescription {
  readonly name: string | undefined;
  readonly release: string;
  readonly isSimulated: boolean;
  readonly kinds: readonly KindDescription[];
  readonly things: readonly ThingDescription[];
  readonly tips: readonly Tip[];
}

export interface WiredPin {
  readonly pin: string;
  readonly id: string;
  /** Where it is not simply the thing's pin. */
  readonly key: string | undefined;
  readonly direction: "input" | "output" | undefined;
  /** Such as `pull-up, active low`. */
  readonly note: string;
}

export interface Finding {
  readonly severity: "error" | "warning" | "note";
  readonly place: string;
  readonly message: string;
  readonly fix: string | undefined;
  readonly pins: readonly string[];
}

export interface Wiring {
  readonly config: string;
  /** What physical pins 1 to 40 carry, such as `GPIO17` or `ground`. Empty on a board that is no Raspberry Pi. */
  readonly header: readonly string[];
  readonly uses: readonly WiredPin[];
  readonly findings: readonly Finding[];
}

export interface TokenRow {
  /** Names it in edits, for as long as its place in the file stays the same. */
  readonly ref: string;
  readonly user: string | undefined;
  readonly type: "card" | "code";
  /** The end of a card's number. */
  readonly ending: string | undefined;
  readonly isHashed: boolean;
  readonly limits: TokenLimits;
}

export interface TokenLimits {
  readonly doors?: string | undefined;
  readonly hours?: string | undefined;
  readonly from?: string | undefined;
  readonly until?: string | undefined;
  readonly uses?: string | undefined;
  readonly duress?: boolean | undefined;
  readonly disarm?: boolean | undefined;
}

export interface TokenPage {
  /** Where edits go: `none` has no token file, and `memory` is a simulated run that stores nothing. */
  readonly storage: "file" | "memory" | "read_only" | "none";
  readonly total: number;
  readonly tokens: readonly TokenRow[];
  /** Why the file was last refused. */
  readonly errors: readonly string[];
}

export interface TokenOutcome {
  readonly summary: string;
  readonly warnings: readonly string[];
}

export interface AuditRow {
  readonly time: string;
  readonly synced: boolean;
  readonly door: string;
  readonly result: string;
  readonly user?: string | undefined;
  readonly card?: string | undefined;
  /** The reason, with all that goes with it. */
  readonly text: string;
}

export interface AuditPage {
  /** Newest first. */
  readonly records: readonly AuditRow[];
  readonly hasMore: boolean;
  readonly results: readonly string[];
}

export interface Failure {
  readonly error: string;
  readonly fix?: string | undefined;
}
