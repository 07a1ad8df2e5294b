import type { VNode } from "preact";
import type { ArgumentDescription, CommandDescription } from "../../api-types.ts";
import { command } from "../commanding.ts";
import type { Thing } from "../live.ts";
import { tell } from "../parts/toasts.tsx";
import { spoken } from "../words.ts";

function Field({ argument, of }: { argument: ArgumentDescription; of: string }): VNode {
  const { name, description, isRequired, type, expected, choices } = argument;
  const common = { name, required: isRequired, title: description, "aria-label": `${spoken(of)}: ${name}` };
  if (choices) {
    return (
      <select {...common}>
        {!isRequired && <option value="">(no {name})</option>}
        {choices.map((choice) => (
          <option key={choice}>{choice}</option>
        ))}
      </select>
    );
  }
  if (type === "percent")
    return <input {...common} type="number" min={0} max={100} step="any" placeholder={`${name} in %`} />;
  // Optional fields share their row, and have no room for one.
  const example = isRequired && /such as (?:\S+ or )?([^\s,]+)/.exec(expected)?.[1];
  return (
    <input
      {...common}
      type="text"
      autocomplete="off"
      autocapitalize="none"
      placeholder={example ? `${name}, as ${example}` : name}
    />
  );
}

function CommandForm({ thing, syntax }: { thing: Thing; syntax: CommandDescription }): VNode {
  function submit(event: SubmitEvent): void {
    event.preventDefault();
    const form = new FormData(event.target as HTMLFormElement);
    const words = syntax.arguments.map(({ name, type }) => {
      const word = String(form.get(name)).trim();
      return word && type === "percent" ? `${word}%` : word;
    });
    // Arguments go by position, so none can be skipped.
    const skipped = syntax.arguments[words.slice(0, words.findLastIndex(Boolean) + 1).indexOf("")];
    if (skipped) tell(`Fill in ${skipped.name} too.`, "problem");
    else void command(thing, [syntax.name, ...words].join(" "));
  }
  return (
    <form class="command" onSubmit={submit}>
      {syntax.arguments.map((argument) => (
        <Field key={argument.name} argument={argument} of={syntax.name} />
      ))}
      <button type="submit" title={syntax.description.replaceAll("`", "")}>
        {spoken(syntax.name)}
      </button>
    </form>
  );
}

export function CommandButtons({ thing, names }: { thing: Thing; names: readonly string[] }): VNode {
  return (
    <div class="buttons">
      {names
        .flatMap((wanted) => thing.kind.commands.filter(({ name }) => name === wanted))
        .map(({ name, description }) => (
          <button key={name} type="button" title={description.replaceAll("`", "")} onClick={() => command(thing, name)}>
            {spoken(name)}
          </button>
        ))}
    </div>
  );
}

/** Every command of a kind, from its definition alone. */
export function Commands({ thing, except = [] }: { thing: Thing; except?: readonly string[] }): VNode | null {
  const isAlias = ({ description }: CommandDescription): boolean => description.startsWith("The same as");
  const commands = thing.kind.commands.filter((syntax) => !except.includes(syntax.name) && !isAlias(syntax));
  const bare = commands.filter((syntax) => syntax.arguments.length === 0);
  if (commands.length === 0) return null;
  return (
    <div class="commands">
      {bare.length > 0 && <CommandButtons thing={thing} names={bare.map(({ name }) => name)} />}
      {commands
        .filter((syntax) => !bare.includes(syntax))
        .map((syntax) => (
          <CommandForm key={syntax.name} thing={thing} syntax={syntax} />
        ))}
    </div>
  );
}
