import { post } from "./api.ts";
import type { Thing } from "./live.ts";
import { confirmed } from "./parts/confirm.tsx";
import { attempt } from "./parts/toasts.tsx";
import { spoken, titleOf } from "./words.ts";

/** A stray touch must not open the house or sound its siren. */
function needsConfirming({ kind }: Thing, name: string): boolean {
  if (kind.name === "strike") return name !== "off";
  return ["unlock", "hold_open", "trigger"].includes(name);
}

/** Resolves with whether it was obeyed. A refusal is shown. */
export async function command(thing: Thing, line: string): Promise<boolean> {
  const [name = ""] = line.split(" ");
  const verb = thing.kind.name === "strike" ? "Unlock" : spoken(name);
  const question = { title: `${verb} ${titleOf(thing.id)}?`, text: "This goes in the audit log.", verb };
  if (needsConfirming(thing, name) && !(await confirmed(question))) return false;
  return attempt(post("api/do", { id: thing.id, command: line }));
}
