import type { IncomingMessage, ServerResponse } from "node:http";
import * as z from "zod/mini";
import { readCard, readCode } from "../access/token-change.ts";
import type { TokenEntry } from "../access/token-entry.ts";
import type { Thing } from "../engine/kind.ts";
import { packageVersion } from "../package.ts";
import { BadInput } from "../text/errors.ts";
import { duration, wholeNumber } from "../values/quantities.ts";
import { parseValue } from "../values/value-type.ts";
import type { Why } from "./api-types.ts";
import type { WebParts } from "./attachment.ts";
import type { AuditSearch, AuditView } from "./audit-view.ts";
import { enterCode, giveCommand, wordsOf } from "./commands.ts";
import { describeHouse } from "./description.ts";
import type { Feed } from "./feed.ts";
import { HttpError, offerAs, readJson, send } from "./http.ts";
import type { Logins, Visitor } from "./logins.ts";
import { METRICS_TYPE, type Metrics } from "./metrics.ts";
import { frame, type Streams } from "./streams.ts";
import { cardNameOf, type TokenDesk } from "./token-desk.ts";
import { describeWiring } from "./wiring.ts";

export interface Call {
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
  readonly query: URLSearchParams;
  readonly visitor: Visitor;
}

export interface Route {
  readonly needs: Visitor["access"];
  /** What it returns is sent as JSON, unless it has answered by itself. */
  readonly answer: (call: Call) => unknown;
}

export interface RouteParts extends WebParts {
  readonly feed: Feed;
  readonly streams: Streams;
  readonly metrics: Metrics;
  readonly logins: Logins;
  readonly auditView: AuditView;
  readonly desk: TokenDesk;
}

const line = z.string().check(z.trim(), z.maxLength(1000));
const filled = line.check(z.minLength(1));
const limits = z.strictObject({
  ...{ doors: z.optional(line), hours: z.optional(line), from: z.optional(line), until: z.optional(line) },
  uses: z.optional(z.pipe(z.union([line, z.number()]), z.transform(String))),
  ...{ duress: z.optional(z.boolean()), disarm: z.optional(z.boolean()) },
});
const holder = { user: filled.check(z.maxLength(200)), limits: z.optional(limits) };

const forReaders = (answer: Route["answer"]): Route => ({ needs: "read", answer });
const forOwners = (answer: Route["answer"]): Route => ({ needs: "full", answer });

function withBody<Shape extends z.core.$ZodShape>(
  shape: Shape,
  example: object,
  answer: (body: z.infer<z.ZodMiniObject<Shape, z.core.$strict>>, sender: string, call: Call) => unknown,
): Route {
  const schema = z.strictObject(shape);
  return forOwners(async (call) =>
    answer(await readJson(call.request, schema, JSON.stringify(example)), call.visitor.sender, call),
  );
}

function amountIn(query: URLSearchParams, key: string): number {
  return parseValue(wholeNumber(1, 1000), query.get(key) ?? "100", key);
}

function searchIn(query: URLSearchParams): AuditSearch {
  const keys = ["door", "user", "result", "since", "until", "search"] satisfies (keyof AuditSearch)[];
  return Object.fromEntries(keys.map((key) => [key, query.get(key) || undefined]));
}

function houseRoutes(parts: RouteParts): Record<string, Route> {
  const { control, feed, streams, metrics, logins, auditView, bench, tokens } = parts;
  const release = packageVersion();
  const onceStored = <Answer>(answer: Answer): Promise<Answer> => control.stored().then(() => answer);
  const metricsRoute = forReaders(({ response }) =>
    send(response, METRICS_TYPE, metrics.text(control, streams, release)),
  );
  return {
    "GET /api/state": forReaders(() => feed.state()),
    "GET /api/house": forReaders(() => describeHouse(control.config, release, bench !== undefined)),
    "GET /api/why": forReaders(({ query }): Why => control.why(query.get("id") ?? "")),
    "GET /api/wiring": forReaders(() => describeWiring(control.config, tokens.report)),
    "GET /api/plots": forReaders(() => feed.history.points(feed.epochOffset)),
    "GET /api/timeline": forReaders(async ({ response }) => send(response, "application/json", await feed.timeline())),
    "GET /api/metrics": metricsRoute,
    "GET /metrics": metricsRoute,
    "GET /api/events": forReaders(({ request, response, visitor: { access } }) => {
      const isAllowed = async (): Promise<boolean> => (await logins.identify(request)) !== undefined;
      streams.add(response, { access, isAllowed }, () => {
        response.writeHead(200, { "content-type": "text/event-stream", "x-accel-buffering": "no" });
        response.write(frame("state", feed.state()));
      });
      feed.wake();
    }),
    "GET /api/recording": forOwners(async ({ response, query }) => {
      const text = await control.record(parseValue(duration(), query.get("last") ?? "10m"));
      offerAs(response, "recording.scenario");
      send(response, "text/plain; charset=utf-8", `${text}\n`);
    }),
    "POST /api/do": withBody(
      { id: filled, command: filled },
      { id: "light.hall", command: "set 40%" },
      ({ id, command }, sender) => onceStored(giveCommand(control, auditView, id, wordsOf(command), sender)),
    ),
    "POST /api/code": withBody(
      { id: filled, code: filled },
      { id: "alarm.home", code: "DIGITS" },
      ({ id, code }, sender) => enterCode(control, id, code, sender).then(onceStored),
    ),
  };
}

function doorRoutes({ desk, auditView }: RouteParts): Record<string, Route> {
  return {
    "GET /api/audit": forOwners(({ query }) => auditView.page(searchIn(query), amountIn(query, "last"))),
    "GET /api/audit.csv": forOwners(async ({ query, response }) => {
      const text = await auditView.csv(searchIn(query));
      offerAs(response, "audit.csv");
      send(response, "text/csv; charset=utf-8", text);
    }),
    "GET /api/tokens": forOwners(({ query }) => desk.page(query.get("search") ?? "", amountIn(query, "first"))),
    "POST /api/tokens/add": withBody(
      { ...holder, card: z.optional(line), code: z.optional(line) },
      { user: "guest", card: "0A0B0C0D", limits: { hours: "Mon-Fri 08:00-18:00" } },
      ({ user, card, code, limits = {} }, sender) => {
        if ((card === undefined) === (code === undefined))
          throw new BadInput("a token is a card or a code", "Give one of them.");
        return desk.add(user, card === undefined ? readCode(code ?? "") : readCard(card), limits, sender);
      },
    ),
    "POST /api/tokens/enrol": withBody(holder, { user: "guest" }, ({ user, limits = {} }, sender, { response }) => {
      const gone = new AbortController();
      if (response.on("close", () => gone.abort()).destroyed) gone.abort();
      return desk.enrol(user, limits, sender, gone.signal);
    }),
    "POST /api/tokens/limit": withBody(
      { ref: filled, limits },
      { ref: "REF", limits: { hours: "weekends" } },
      (body, sender) => desk.limit(body.ref, body.limits, sender),
    ),
    "POST /api/tokens/revoke": withBody({ ref: filled }, { ref: "REF" }, ({ ref }, sender) => desk.revoke(ref, sender)),
  };
}

/** What its holder would do at that reader. */
function showing({ secret }: TokenEntry, reader: Thing | undefined): string[] {
  if (!reader) throw new BadInput("there is no such reader", "Give its full id.");
  if ("hash" in secret) throw new BadInput("only a hash of that code is stored", "Type it.");
  if (!("code" in secret)) return ["card", reader.id, cardNameOf(secret) ?? ""];
  const { code_start, code_end, code_length } = reader.options;
  const keys = [code_start, secret.code, code_length === secret.code.length ? "none" : code_end];
  return ["keys", reader.id, keys.filter((key) => key !== "none").join("")];
}

function benchRoutes({ bench, control, desk, auditView }: RouteParts): Record<string, Route> {
  function perform(words: readonly string[], sender: string): object {
    const [verb = "", id = "", ...command] = words;
    if (verb.toLowerCase() === "do") giveCommand(control, auditView, id, command, sender);
    else bench?.perform(words, sender);
    return {};
  }
  const routes = {
    "POST /api/bench": withBody({ action: filled }, { action: "set contact.front open" }, ({ action }, sender) =>
      perform(wordsOf(action), sender),
    ),
    "POST /api/bench/token": withBody(
      { ref: filled, reader: filled },
      { ref: "REF", reader: "wiegand.front" },
      ({ ref, reader }, sender) => perform(showing(desk.find(ref), control.config.house.get(reader)), sender),
    ),
  };
  const absent = forOwners(() => {
    throw new HttpError(
      404,
      "the bench works only on simulated pins",
      "Try the config with homewire run CONFIG --web.",
    );
  });
  return bench ? routes : Object.fromEntries(Object.keys(routes).map((key) => [key, absent]));
}

/** By method and path. Each needs a login or a bearer token. */
export function routesOf(parts: RouteParts): ReadonlyMap<string, Route> {
  return new Map(Object.entries({ ...houseRoutes(parts), ...doorRoutes(parts), ...benchRoutes(parts) }));
}
