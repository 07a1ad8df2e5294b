import type { IncomingMessage, RequestListener, ServerResponse } from "node:http";
import * as z from "zod/mini";
import { Declined } from "../control/control.ts";
import { BadInput } from "../text/errors.ts";
import { quote } from "../text/words.ts";
import { Allowances } from "./allowances.ts";
import type { Failure } from "./api-types.ts";
import { type Asset, sendAsset } from "./assets.ts";
import { checkHost, checkOrigin, SAFETY_HEADERS } from "./gate.ts";
import { HttpError, readJson, sendJson, tooOften } from "./http.ts";
import { unauthorised } from "./logins.ts";
import { type RouteParts, routesOf } from "./routes.ts";
import type { WebSettings } from "./section.ts";

/** For each login, token or stranger's address: a burst, and then one in so many milliseconds. */
const REQUESTS = [500, 20] as const;

const loginBody = z.strictObject({ password: z.optional(z.string()), key: z.optional(z.string()) });

function refuse(request: IncomingMessage, response: ServerResponse, error: BadInput | Declined): void {
  const status = error instanceof HttpError ? error.status : error instanceof BadInput ? 400 : 409;
  for (const [name, value] of Object.entries(error instanceof HttpError ? error.headers : {}))
    response.setHeader(name, value ?? "");
  // The rest of a body that is refused is not waited for.
  if (!request.complete) response.setHeader("connection", "close");
  sendJson(
    response,
    { error: error.message, fix: error instanceof BadInput ? error.fix : undefined } satisfies Failure,
    status,
  );
}

/** Takes each request through the checks, in order, to its route. */
export function createHandler(
  settings: WebSettings,
  parts: RouteParts,
  assets: ReadonlyMap<string, Asset>,
  onFault: (fault: unknown) => void,
): RequestListener {
  const { logins, streams } = parts;
  const routes = routesOf(parts);
  const allowances = new Allowances(...REQUESTS);

  function notFound(method: string | undefined, path: string): HttpError {
    const other = ["GET", "POST"].find((each) => routes.has(`${each} ${path}`));
    if (other) return new HttpError(405, `${path} takes no ${method}`, `Use ${other}.`, { allow: other });
    return new HttpError(404, `there is no ${quote(path)}`, "The manual's web.md lists what there is.");
  }

  async function answer(request: IncomingMessage, response: ServerResponse): Promise<unknown> {
    const { method, url = "", socket } = request;
    const [path = "", search] = url.split(/\?(.*)/);
    checkHost(request, settings);
    const asset = method === "GET" || method === "HEAD" ? assets.get(path) : undefined;
    if (asset) return sendAsset(request, response, asset);
    checkOrigin(request, settings);

    const visitor = await logins.identify(request);
    const allowance = allowances.of(visitor?.key ?? socket.remoteAddress ?? "");
    if (allowance.waitMs() > 0) throw tooOften("requests", allowance.waitMs());
    allowance.use();
    const name = `${method} ${path}`;
    if (name === "GET /login") return { isLoggedIn: visitor !== undefined, ...(await logins.ways()) };
    if (name === "POST /login") {
      const shown = await readJson(request, loginBody, '{"password":"PASSWORD"}');
      response.setHeader("set-cookie", await logins.logIn(request, shown));
      return {};
    }
    if (!visitor)
      throw unauthorised("this needs a login or a bearer token", "homewire web add-bearer NAME makes a token.");
    if (name === "POST /logout") {
      response.setHeader("set-cookie", logins.logOut(request));
      await streams.recheck();
      return {};
    }
    const route = routes.get(name);
    if (!route) throw notFound(method, path);
    if (route.needs === "full" && visitor.access !== "full")
      throw new HttpError(403, "this token may only read the house's state", "Make one without --read-only.");
    return route.answer({ request, response, query: new URLSearchParams(search), visitor });
  }

  async function handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    for (const [name, value] of Object.entries(SAFETY_HEADERS)) response.setHeader(name, value);
    try {
      const result = await answer(request, response);
      if (result !== undefined) sendJson(response, result);
    } catch (error) {
      const isRefusal = error instanceof BadInput || error instanceof Declined;
      if (!isRefusal) onFault(error);
      if (response.headersSent) response.destroy();
      else
        refuse(
          request,
          response,
          isRefusal ? error : new HttpError(500, "that failed", "The service's log has the reason."),
        );
    }
  }

  return (request, response) => void handle(request, response).catch(onFault);
}
