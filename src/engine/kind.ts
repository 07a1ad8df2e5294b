import type * as z from "zod/mini";
import type { InputSpec, PwmSpec } from "../hardware/port.ts";
import type { Pin } from "../values/pin.ts";
import type { Micros } from "../values/quantities.ts";
import type { Command, CommandSet, Permission } from "./command.ts";
import type { Finding } from "./finding.ts";
import type { Machine } from "./machine.ts";
import type { OptionSet, ValuesOf } from "./options.ts";

export interface InputWiring {
  readonly pin: Pin;
  readonly pull: InputSpec["pull"];
  readonly activeLow: boolean;
}

export interface OutputWiring {
  readonly pin: Pin;
  readonly activeLow: boolean;
  readonly pwm?: PwmSpec | undefined;
  readonly isOpenDrain?: boolean;
  readonly stop: "off" | "on" | "keep";
}

/** Finds a thing by its full id, or by its bare name among the kinds that fit. Throws BadInput. */
export type Linker = (written: string, fits: (kind: Kind) => boolean) => { readonly id: string; readonly kind: Kind };

/** How a rule bears on other things, by their ids. */
export interface Influence {
  /** What can set it off, where that may be anything at all. */
  readonly reactsTo?: readonly string[] | undefined;
  /** What it expects to have to itself. */
  readonly holds?: readonly string[] | undefined;
  /** What it commands now and then, and shares. */
  readonly switches?: readonly string[];
  readonly switchesLater?: readonly string[];
  /** What it switches on, and is relied upon to switch off again. */
  readonly times?: readonly string[];
  /** The things that can unlock or disarm through it. */
  readonly grants?: Readonly<Partial<Record<Permission, readonly string[]>>>;
  /** Relays that must never be on together. */
  readonly interlock?: { readonly ids: readonly string[]; readonly pause: Micros };
}

/** The one definition of a kind. The config reader, the schema, the reference and scenarios derive from it. */
export interface Kind<
  Options extends OptionSet = OptionSet,
  State = unknown,
  C extends Command = Command,
  Memory = unknown,
> {
  readonly name: string;
  /** Things start in this order, so that a rule finds the status of its inputs and outputs. */
  readonly role: "input" | "output" | "rule";
  readonly summary: string;
  /** Its section has no name, and its id is the kind's name. */
  readonly isSingleton?: boolean;
  /** Singletons that must exist, with their defaults if need be, where a thing of this kind does. */
  readonly needs?: readonly string[];
  readonly options: Options;
  readonly states?: readonly string[];
  /** The number in its status, which conditions and scenarios can compare. */
  readonly measure?: "level" | "value";
  /** Each with its description. */
  readonly events?: Readonly<Record<string, string>>;
  readonly commands?: CommandSet;
  /** For an input with one line: the states that its two levels stand for. */
  readonly lineStates?: { readonly rest: string; readonly active: string; readonly momentary: boolean };
  /** Checks what was stored, before the machine sees it. */
  readonly memory?: z.ZodMiniType<Memory>;
  /** Its memory is saved at once, since forgetting it would help an intruder. */
  readonly hasUrgentMemory?: boolean;
  /** Its two inputs give `pulse`s in place of edges. */
  readonly readsPulses?: boolean;
  /** It takes a `CodedRequest` as a message. */
  readonly checksCodes?: boolean;
  /** The kind that it mirrors. It may be named wherever an input of that kind may. */
  readonly mirrors?: Kind;
  /** Where states, events and commands depend on the options: the kind as it is for one thing. Any option may be missing. */
  specialise?(options: Partial<ValuesOf<Options>>, kinds: readonly Kind[]): Kind;
  /** Its lines would give codes away, so their levels are never shown or recorded. */
  readonly carriesCodes?: boolean;
  inputs?(options: ValuesOf<Options>): readonly InputWiring[];
  outputs?(options: ValuesOf<Options>): readonly OutputWiring[];
  influence?(options: ValuesOf<Options>): Influence;
  check?(thing: Thing<Options>, house: House): readonly Finding[];
  /** A kind that only holds settings for others has none. */
  machine?(thing: Thing<Options>, house: House): Machine<State, C, Memory>;
}

export interface Thing<Options extends OptionSet = OptionSet> {
  /** `kind.name` */
  readonly id: string;
  readonly kind: Kind;
  readonly options: ValuesOf<Options>;
}

/** Infers the types of a definition. */
export function defineKind<Options extends OptionSet, State, C extends Command = never, Memory = never>(
  kind: Kind<Options, State, C, Memory>,
): Kind<Options, State, C, Memory> {
  return kind;
}

export interface Place {
  /** Undefined for the system's. */
  readonly timezone?: string | undefined;
  readonly latitude?: number | undefined;
  readonly longitude?: number | undefined;
}

/** All the things of one config. */
export class House {
  readonly place: Place;
  readonly things: readonly Thing[];
  private readonly byId: ReadonlyMap<string, Thing>;
  private readonly referrers = new Map<string, Thing[]>();

  constructor(things: readonly Thing[], place: Place = {}) {
    this.place = place;
    this.things = things;
    this.byId = new Map(things.map((thing) => [thing.id, thing]));
    for (const thing of things) {
      for (const id of referencesOf(thing)) {
        const referrers = this.referrers.get(id);
        if (referrers) referrers.push(thing);
        else this.referrers.set(id, [thing]);
      }
    }
  }

  get(id: string): Thing | undefined {
    return this.byId.get(id);
  }

  /** The thing with that id, if it is of the kind that has these options. */
  getAs<Options extends OptionSet>(options: Options, id: string): Thing<Options> | undefined {
    const thing = this.byId.get(id);
    return thing?.kind.options === options ? (thing as Thing<Options>) : undefined;
  }

  /** The things of the kind that has these options. */
  allOf<Options extends OptionSet>(options: Options): Thing<Options>[] {
    return this.things.flatMap(({ id }) => this.getAs(options, id) ?? []);
  }

  /** The things that name `id` in an option. */
  referrersOf(id: string): readonly Thing[] {
    return this.referrers.get(id) ?? [];
  }
}

function referencesOf({ kind, options }: Thing): string[] {
  return Object.entries(kind.options)
    .flatMap(([key, option]) => (option.type.refersTo ? options[key] : []))
    .filter((id) => typeof id === "string");
}

export function influenceOf({ kind, options }: Thing): Influence {
  return kind.influence?.(options) ?? {};
}

export function inputsOf({ kind, options }: Thing): readonly InputWiring[] {
  return kind.inputs?.(options) ?? [];
}

export function outputsOf({ kind, options }: Thing): readonly OutputWiring[] {
  return kind.outputs?.(options) ?? [];
}

export function pinsOf(thing: Thing): Pin[] {
  return [...inputsOf(thing), ...outputsOf(thing)].map(({ pin }) => pin);
}
