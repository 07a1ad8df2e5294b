import { lstatSync, rmSync } from "node:fs";
import { connect, createServer, type Socket } from "node:net";
import type { Log } from "../service/log/log.ts";
import { BadInput, messageOf } from "../text/errors.ts";
import type { Control } from "./control.ts";
import { MOST_REQUEST_BYTES, PROTOCOL_VERSION, type Reply, type Request, requestSchema } from "./protocol.ts";

const MOST_CLIENTS = 32;
const REQUEST_PATIENCE_MS = 10_000;
/** A client that leaves more than this unread is cut off. */
const MOST_UNREAD_BYTES = 256 * 1024;
const LONGEST_PATH = 107;
/** Leaves the socket to its owner and its group. */
const SOCKET_UMASK = 0o117;

function line(reply: Reply): string {
  return `${JSON.stringify(reply)}\n`;
}

function failure(error: unknown): string {
  const fix = error instanceof BadInput && error.fix ? `. ${error.fix}` : "";
  return line({ error: `${messageOf(error)}${fix}`, isBadInput: error instanceof BadInput });
}

async function answer(request: Request, socket: Socket, control: Control): Promise<void> {
  const stream = (result: unknown): void => {
    if (socket.writableLength > MOST_UNREAD_BYTES) socket.destroy();
    else socket.write(line({ result }));
  };
  // A stream has no other way to learn that an idle client has gone.
  const streamFrom = (subscribe: (listener: typeof stream) => () => void): void => {
    if (socket.destroyed) return;
    socket.once("close", subscribe(stream)).once("end", () => socket.destroy());
  };
  const finish = (result: unknown): void => void socket.end(line({ result }));
  switch (request.command) {
    case "status":
      return finish(control.status());
    case "do": {
      const report = control.do(request.id, request.words);
      await control.stored();
      return finish(report);
    }
    case "why":
      return finish(control.why(request.id));
    case "record":
      return finish(await control.record(request.lastMicros));
    case "reload":
      return finish(await control.reload());
    case "reload_tokens":
      return finish(await control.reloadTokens(request.path));
    case "watch":
      return streamFrom((listener) => control.watch(listener));
    case "next_card":
      stream("waiting");
      return streamFrom((listener) => control.watchCards(listener));
  }
}

function serve(socket: Socket, control: Control, parse: (text: string) => Request): void {
  let received = "";
  const onData = (chunk: string): void => {
    received += chunk;
    if (!received.includes("\n") && received.length <= MOST_REQUEST_BYTES) return;
    clearTimeout(patience);
    // Whatever else it sends is thrown away unread.
    socket.off("data", onData).on("data", () => socket.destroy());
    void Promise.resolve()
      .then(() => answer(parse(received), socket, control))
      .catch((error: unknown) => socket.end(failure(error)));
  };
  const patience = setTimeout(() => socket.destroy(), REQUEST_PATIENCE_MS);
  socket.setEncoding("utf8").on("data", onData);
  socket.on("error", () => socket.destroy()).on("close", () => clearTimeout(patience));
  socket.on("finish", () => socket.destroySoon());
}

function isListening(path: string): Promise<boolean> {
  return new Promise((resolve) => {
    const probe = connect(path, () => resolve(Boolean(probe.destroy())));
    probe.on("error", () => resolve(false));
  });
}

/** Resolves with what closes it. A socket that cannot be made is reported, and the house runs without. */
export async function openControlSocket(path: string, control: Control, log: Log): Promise<() => void> {
  let schema: ReturnType<typeof requestSchema> | undefined;
  const parse = (text: string): Request => {
    try {
      schema ??= requestSchema();
      if (text.length <= MOST_REQUEST_BYTES) return schema.parse(JSON.parse(text));
    } catch {
      // Its text is not repeated: it may hold anything.
    }
    throw new BadInput(
      "the request is not understood",
      `Send one line of JSON, of version ${PROTOCOL_VERSION} and up to ${MOST_REQUEST_BYTES} bytes.`,
    );
  };
  // Half-open, so that a script may close its side and still get the answer.
  const server = createServer({ allowHalfOpen: true }, (socket) => serve(socket, control, parse));
  server.maxConnections = MOST_CLIENTS;
  try {
    if (Buffer.byteLength(path) > LONGEST_PATH) throw new Error(`its path is longer than ${LONGEST_PATH} bytes`);
    if (lstatSync(path, { throwIfNoEntry: false })?.isSocket()) {
      if (await isListening(path)) throw new Error("another homewire is using it");
      rmSync(path);
    }
    await new Promise<void>((resolve, reject) => {
      const umask = process.umask(SOCKET_UMASK);
      server.on("error", reject).listen(path, resolve);
      process.umask(umask);
    });
  } catch (error) {
    log.warning(
      `cannot listen on ${path} (${messageOf(error)}). Commands such as status will not work. Give another --socket`,
    );
  }
  return () => server.close();
}
