import { type Happening, isRoutine } from "../engine/happening.ts";
import { type House, influenceOf } from "../engine/kind.ts";
import { type Cause, type Change, DEBOUNCE_TIMER, describeStatus } from "../engine/machine.ts";
import { describeDecision } from "../rules/access/wording.ts";
import type { Micros } from "../values/quantities.ts";

const REFUSALS_KEPT = 5;
const LONGEST_CHAIN = 50;

export interface Refused {
  readonly thing: string;
  readonly at: Micros;
  readonly reason: string;
}

export function refusalIn(happening: Happening): Refused | undefined {
  if (happening.type === "refusal") return { ...happening, reason: `${happening.thing} ${happening.reason}` };
  if (happening.type !== "decision") return undefined;
  const { decision, at } = happening;
  const isRefusal =
    decision.result === "denied" || decision.result === "refused" || decision.reason.startsWith("not armed");
  return isRefusal ? { thing: decision.place, at, reason: describeDecision(decision) } : undefined;
}

/** `subject` is the thing that took `cause` as its input. */
function explainLink(cause: Cause, subject: string): { readonly text: string | undefined; readonly next: string } {
  switch (cause.type) {
    case "start":
      return { text: `${subject} started that way`, next: subject };
    case "edge":
    case "edges_lost":
    case "pulse":
      return { text: `the pin of ${subject} changed`, next: subject };
    case "timer":
      return {
        text:
          cause.name === DEBOUNCE_TIMER
            ? `the pin of ${subject} changed`
            : `the ${cause.name} timer of ${subject} ran out`,
        next: subject,
      };
    case "clock":
      return { text: "the clock was set or synchronised, or the config reloaded", next: subject };
    case "message":
      return { text: `a message for ${subject} came over the network`, next: subject };
    case "reach":
      return {
        text: `the chip of ${subject} ${cause.problem === undefined ? "answered" : `went away: ${cause.problem}`}`,
        next: subject,
      };
    case "answer":
      return { text: undefined, next: subject };
    case "event":
      return { text: `${cause.thing} reported ${cause.name}`, next: cause.thing };
    case "change":
      return { text: `${cause.thing} became ${describeStatus(cause.status)}`, next: cause.thing };
    case "command": {
      const sender = cause.sender === "command" ? "a user" : cause.sender;
      return { text: `${sender} sent ${cause.command.name} to ${subject}`, next: cause.sender };
    }
  }
}

/** The chain behind a step of the thing `id`, from the last link back to the first. */
export function explainCause(last: Cause | undefined, id: string): string[] {
  const links: string[] = [];
  let [cause, subject] = [last, id];
  while (cause && links.length < LONGEST_CHAIN) {
    const { text, next } = explainLink(cause, subject);
    if (text) links.push(text);
    [cause, subject] = ["cause" in cause ? cause.cause : undefined, next];
  }
  return links;
}

/** Keeps, for each thing, what last changed it and what it last refused. */
export class Explanations {
  private readonly changes = new Map<string, Change>();
  private readonly refusals = new Map<string, readonly Refused[]>();

  observe(happening: Happening): void {
    if (happening.type === "change") {
      // A cover that has moved by one point is still moving for the reason that it began.
      if (happening.was !== happening.status.state || !isRoutine(happening))
        this.changes.set(happening.thing, happening);
      return;
    }
    const refusal = refusalIn(happening);
    if (refusal)
      this.refusals.set(refusal.thing, [...(this.refusals.get(refusal.thing) ?? []), refusal].slice(-REFUSALS_KEPT));
  }

  since(id: string): Micros | undefined {
    return this.changes.get(id)?.at;
  }

  causesOf(id: string): string[] {
    return explainCause(this.changes.get(id)?.cause, id);
  }

  /** Its own, and those of the rules that name or command it. Oldest first. */
  refusalsAbout(id: string, house: House): Refused[] {
    const commanders = house.things.filter((thing) => {
      const { holds = [], switches = [], switchesLater = [] } = influenceOf(thing);
      return [...holds, ...switches, ...switchesLater].includes(id);
    });
    const ids = new Set([id, ...[...house.referrersOf(id), ...commanders].map((thing) => thing.id)]);
    return [...ids]
      .flatMap((each) => this.refusals.get(each) ?? [])
      .sort((a, b) => a.at - b.at)
      .slice(-REFUSALS_KEPT);
  }
}
