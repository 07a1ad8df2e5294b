import { type Command, type Permission, parseCommand } from "../../engine/command.ts";
import type { Kind, Linker } from "../../engine/kind.ts";
import { BadInput } from "../../text/errors.ts";
import { fold, quote, suggest } from "../../text/words.ts";
import { duration, MILLISECOND, type Micros } from "../../values/quantities.ts";
import { parseValue, Refusal, refusing, scalar, type ValueType } from "../../values/value-type.ts";

/** Something that a thing does: one of its events, or coming into one of its states. */
export interface Trigger {
  readonly id: string;
  readonly word: string;
  /** Known once it is linked. */
  readonly isEvent?: boolean;
}

export type Action =
  | { readonly wait: Micros }
  /** `command` is made of `words` when it is linked. */
  | {
      readonly id: string;
      readonly words: readonly string[];
      readonly command?: Command;
      readonly needs?: Permission | undefined;
    };

const waitTime = duration(10 * MILLISECOND);

export const trigger: ValueType<Trigger> = scalar({
  name: "`ID EVENT` or `ID STATE`",
  expected: "a thing and its event or state, such as button.hall long_press",
  json: { type: "string" },
  parse(text) {
    const [id, word, extra] = fold(text).split(/\s+/);
    return id && word && !extra ? { id, word } : new Refusal();
  },
});

export const action: ValueType<Action> = scalar<Action>({
  name: "`ID COMMAND` or `wait DURATION`",
  expected: "a thing and its command, such as light.hall toggle, or wait 5s",
  json: { type: "string" },
  parse: refusing((text) => {
    const [id = "", ...words] = text.split(/\s+/);
    if (words.length === 0) return new Refusal();
    return fold(id) === "wait" ? { wait: parseValue(waitTime, words.join(" ")) } : { id: fold(id), words };
  }),
});

function triggerWordsOf({ events = {}, states = [] }: Kind): string[] {
  return [...new Set([...Object.keys(events), ...states])];
}

export function linkTriggers(triggers: readonly Trigger[], linker: Linker): Trigger[] {
  const found = triggers.map(({ id: written, word }) => {
    const { id, kind } = linker(written, (candidate) => triggerWordsOf(candidate).includes(word));
    const words = triggerWordsOf(kind);
    if (words.includes(word)) return { id, word, isEvent: Object.hasOwn(kind.events ?? {}, word) };
    throw new BadInput(
      `${id} has no event or state ${quote(word)}`,
      words.length > 0 ? suggest(word, words) : "Name another thing.",
    );
  });
  return [...new Map(found.map((each) => [`${each.id} ${each.word}`, each])).values()];
}

export function linkActions(actions: readonly Action[], linker: Linker): Action[] {
  return actions.map((written) => {
    if ("wait" in written) return written;
    const { id, kind } = linker(written.id, ({ commands = {} }) =>
      Object.hasOwn(commands, fold(written.words[0] ?? "")),
    );
    const command = parseCommand(id, kind.commands ?? {}, written.words);
    return { id, words: written.words, command, needs: kind.commands?.[command.name]?.needs };
  });
}
