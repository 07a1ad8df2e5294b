import { connect } from "node:net";
import { BadInput, codeOf } from "../text/errors.ts";
import { PROTOCOL_VERSION, type Reply, type Request } from "./protocol.ts";

const PATIENCE_MS = 60_000;

function explain(error: unknown, path: string): Error {
  if (codeOf(error) === "EACCES")
    return new Error(`no permission to use ${path}. Use sudo, or join the group homewire`);
  return new Error(`no homewire is running at ${path}. Start it, or give its --socket`);
}

/** Yields each result until the service or `until` ends the conversation. Without `until`, silence is a fault. */
export async function* converse<Result>(path: string, request: Request, until?: AbortSignal): AsyncGenerator<Result> {
  const socket = connect(path).setEncoding("utf8");
  try {
    await new Promise((resolve, reject) =>
      socket.once("connect", resolve).once("error", (error) => reject(explain(error, path))),
    );
    until?.addEventListener("abort", () => socket.end());
    if (!until) socket.setTimeout(PATIENCE_MS, () => socket.destroy(new Error("the service does not answer")));
    socket.write(`${JSON.stringify({ version: PROTOCOL_VERSION, ...request })}\n`);
    let unfinished = "";
    for await (const chunk of socket) {
      const lines = `${unfinished}${chunk}`.split("\n");
      unfinished = lines.pop() ?? "";
      for (const reply of lines.map((line): Reply => JSON.parse(line))) {
        if ("result" in reply) yield reply.result as Result;
        else throw reply.isBadInput ? new BadInput(reply.error) : new Error(reply.error);
      }
    }
  } finally {
    socket.destroy();
  }
}

export async function ask<Result>(path: string, request: Request): Promise<Result> {
  for await (const result of converse<Result>(path, request)) return result;
  throw new Error("the service closed the connection without an answer");
}
