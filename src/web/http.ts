import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from "node:http";
import type * as z from "zod/mini";
import { BadInput } from "../text/errors.ts";
import { quote } from "../text/words.ts";

export const MOST_BODY_BYTES = 16 * 1024;

/** A refusal with a status of its own. Any other BadInput is a 400. */
export class HttpError extends BadInput {
  readonly status: number;
  readonly headers: OutgoingHttpHeaders;

  constructor(status: number, message: string, fix?: string, headers: OutgoingHttpHeaders = {}) {
    super(message, fix);
    this.status = status;
    this.headers = headers;
  }
}

export function tooOften(what: string, waitMs: number): HttpError {
  const seconds = Math.ceil(waitMs / 1000);
  return new HttpError(429, `there were too many ${what}`, `Try again in ${seconds} s.`, {
    "retry-after": `${seconds}`,
  });
}

export function send(response: ServerResponse, type: string, body: string | Buffer, status: number = 200): void {
  response.writeHead(status, { "content-type": type, "content-length": Buffer.byteLength(body) }).end(body);
}

export function sendJson(response: ServerResponse, value: unknown, status: number = 200): void {
  send(response, "application/json; charset=utf-8", `${JSON.stringify(value)}\n`, status);
}

export function offerAs(response: ServerResponse, name: string): void {
  response.setHeader("content-disposition", `attachment; filename="${name}"`);
}

function readBody(request: IncomingMessage): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const refuse = (): void =>
      reject(new HttpError(413, `the body is larger than the limit of ${MOST_BODY_BYTES} bytes`, "Send less."));
    const chunks: Buffer[] = [];
    let size = 0;
    if (Number(request.headers["content-length"]) > MOST_BODY_BYTES) refuse();
    request.on("data", (chunk: Buffer) => {
      size += chunk.length;
      if (size > MOST_BODY_BYTES) refuse();
      else chunks.push(chunk);
    });
    request.on("end", () => resolve(Buffer.concat(chunks)));
    request.on("error", () => reject(new BadInput("the request was cut short")));
  });
}

/** No message repeats a value, which may be a code or a password. */
export async function readJson<T>(request: IncomingMessage, schema: z.ZodMiniType<T>, example: string): Promise<T> {
  const fix = `Send JSON such as ${example}.`;
  const text = new TextDecoder().decode(await readBody(request));
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch {
    throw new BadInput("the body is no JSON", fix);
  }
  const result = schema.safeParse(parsed);
  if (result.success) return result.data;
  const issue = result.error.issues.find(({ code }) => code === "unrecognized_keys") ?? result.error.issues[0];
  if (issue?.code === "unrecognized_keys") throw new BadInput(`there is no field ${quote(issue.keys[0] ?? "")}`, fix);
  const field = issue?.path.join(".");
  throw new BadInput(field ? `${field} is missing, or of the wrong type or length` : "the body is no JSON object", fix);
}
