import type { House } from "../engine/kind.ts";
import { isBlankOrComment, withoutTrailingComment } from "../text/comments.ts";
import { BadInput } from "../text/errors.ts";
import { readText } from "../text/read-text.ts";
import type { Report } from "../text/report.ts";
import { fold } from "../text/words.ts";
import { DAY, duration, formatDuration, type Micros, SECOND } from "../values/quantities.ts";
import { parseValue } from "../values/value-type.ts";
import { type Action, ActionReader } from "./actions.ts";
import type { Frames } from "./reader-pulses.ts";

const MOST_MEBIBYTES = 8;
const MOST_STEPS = 1_000_000;
const LONGEST: Micros = 3650 * DAY;
const span = duration(0, LONGEST);

export interface ScenarioLine {
  readonly line: number;
  readonly at: Micros | "before";
  readonly action: Action;
}

export type Scenario = readonly ScenarioLine[];

/** Reads the file that `report` is about. Gives nothing if the report has errors. */
export function loadScenario(house: House, report: Report): Scenario | undefined {
  return report.conclude(() => readLines(readText(report.file, MOST_MEBIBYTES), house, report));
}

export function parseScenario(source: string, house: House, report: Report): Scenario | undefined {
  return report.conclude(() => readLines(source, house, report));
}

function readLines(source: string, house: House, report: Report): Scenario {
  const reader = new ActionReader(house);
  const scenario: ScenarioLine[] = [];
  let latest: Micros | "before" = "before";
  let isRunning = true;
  for (const [index, text] of source.split("\n").entries()) {
    if (isBlankOrComment(text)) continue;
    const line = index + 1;
    const [time = "", ...words] = wordsOf(text);
    const at: Micros | "before" | undefined = report.attempt(line, () => readTime(time, latest));
    const action = report.attempt(line, () => reader.read(words));
    latest = at ?? latest;
    if (at === undefined || !action) continue;
    report.attempt(line, () => checkPossible(action, at, isRunning));
    if (action.verb === "kill" || action.verb === "start" || action.verb === "restart") {
      isRunning = action.verb !== "kill";
    }
    scenario.push(
      ...(action.verb === "frames" && at !== "before" ? spread(action.frames, line, at) : [{ line, at, action }]),
    );
    if (scenario.length > MOST_STEPS)
      throw new BadInput(`there are more lines and edges than the limit of ${MOST_STEPS}`, "Shorten it.", line);
  }
  if (scenario.length === 0 && report.errors === 0) {
    throw new BadInput("the scenario is empty", "Add lines such as: 1s set button.hall pressed");
  }
  const order = ({ at }: ScenarioLine): Micros => (at === "before" ? -1 : at);
  return scenario.sort((a, b) => order(a) - order(b));
}

/** The keys of a `keys` line may begin with #, which anywhere else would open a comment. */
function wordsOf(text: string): string[] {
  const [, head = "", keys = ""] = /^\s*(\S+\s+keys\s+\S+)\s+(#.*)$/i.exec(text) ?? [];
  return (head ? `${head} ${withoutTrailingComment(keys)}` : withoutTrailingComment(text)).split(/\s+/);
}

/** Pulses take their places among the later lines, which they do not hold up. */
function spread(frames: Frames, line: number, start: Micros): ScenarioLine[] {
  const levels = frames
    .flat()
    .map(({ after, pin, high }): ScenarioLine => ({ line, at: start + after, action: { verb: "level", pin, high } }));
  const last = levels.at(-1) as ScenarioLine;
  // A scenario that ends here runs on until the reader has seen the frame end.
  return [...levels, { ...last, at: Number(last.at) + SECOND, action: { verb: "wait" } }];
}

function readTime(written: string, latest: Micros | "before"): Micros | "before" {
  if (fold(written) === "before") {
    if (latest !== "before") throw new BadInput("a before line follows a timed one", "Move it to the top.");
    return "before";
  }
  const previous = latest === "before" ? 0 : latest;
  const at = written.startsWith("+") ? previous + parseValue(span, written.slice(1)) : parseValue(span, written);
  if (at < previous) {
    const message = `${formatDuration(at)} is earlier than the line above, at ${formatDuration(previous)}`;
    throw new BadInput(message, `Reorder the lines, or write +${written} for a time after that line.`);
  }
  if (at > LONGEST) throw new BadInput(`this is past the limit of ${formatDuration(LONGEST)}`, "Shorten the scenario.");
  return at;
}

function checkPossible({ verb }: Action, at: Micros | "before", isRunning: boolean): void {
  if (verb === "level" || verb === "reading" || verb === "message" || verb === "clock") return;
  if (verb === "plug" || verb === "unplug") return;
  if (verb === "recording" || verb === "state") {
    if (at === "before") return;
    throw new BadInput(`${verb} belongs before the start`, "Use the time before.");
  }
  if (at === "before")
    throw new BadInput("only pin, set, unplug and clock can come before the start", "Use the time 0.");
  if (verb === "start" && isRunning)
    throw new BadInput("the service is already running", "Use restart, or kill it first.");
  if (!isRunning && (verb === "kill" || verb === "do" || verb === "expect_thing")) {
    throw new BadInput("the service has been killed", "Add a start line first. Until then, expect pin still works.");
  }
}
