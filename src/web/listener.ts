import { readFile } from "node:fs/promises";
import { createServer, type RequestListener, type Server } from "node:http";
import type { Server as SecureServer } from "node:https";
import type { AddressInfo, Socket } from "node:net";
import { requireFromPackage } from "../package.ts";
import type { Log } from "../service/log/log.ts";
import { codeOf, messageOf } from "../text/errors.ts";
import { formatAddress, type WebSettings } from "./section.ts";

export const MOST_CONNECTIONS = 200;
export const MOST_CONNECTIONS_PER_ADDRESS = 100;
const RETRY_MS = 5000;
const PATIENCE_MS = 10_000;
/** Longer than the wait for a card. Streams are never silent for so long. */
const SILENCE_MS = 90_000;
const LIMITS = {
  headersTimeout: PATIENCE_MS,
  requestTimeout: PATIENCE_MS,
  handshakeTimeout: PATIENCE_MS,
  connectionsCheckingInterval: PATIENCE_MS / 2,
  maxHeaderSize: 16 * 1024,
};

const REMEDIES: Readonly<Record<string, string>> = {
  EADDRINUSE: "another program has that port. Choose another in [web] listen",
  EADDRNOTAVAIL: "this board does not have that address, or not yet. 0.0.0.0 stands for all that it has",
  EACCES: "the service may not use a port below 1024. Choose another in [web] listen",
};

export interface Listener {
  /** Takes up a renewed certificate. */
  refresh(): Promise<void>;
  close(): Promise<void>;
}

/** `use` throws if they are no pair. */
async function withCertificate<T>(
  paths: NonNullable<WebSettings["tls"]>,
  use: (pem: { cert: Buffer; key: Buffer }) => T,
): Promise<T> {
  const read = (path: string): Promise<Buffer> =>
    readFile(path).catch((error: unknown) => {
      throw new Error(
        `cannot read ${path} (${codeOf(error)}). Check the path, and that the service's group may read it`,
      );
    });
  const pem = { cert: await read(paths.cert), key: await read(paths.key) };
  try {
    if (pem.cert.length === 0 || pem.key.length === 0) throw new Error("one is empty");
    return use(pem);
  } catch (error) {
    throw new Error(`${paths.cert} and ${paths.key} are no certificate and its key in PEM (${messageOf(error)})`);
  }
}

function limitConnections(server: Server): ReadonlySet<Socket> {
  const sockets = new Set<Socket>();
  server.maxConnections = MOST_CONNECTIONS;
  server.timeout = SILENCE_MS;
  server.on("connection", (socket: Socket) => {
    const fromThere = [...sockets].filter(({ remoteAddress }) => remoteAddress === socket.remoteAddress);
    if (fromThere.length >= MOST_CONNECTIONS_PER_ADDRESS) socket.destroy();
    else sockets.add(socket.once("close", () => sockets.delete(socket)));
  });
  return sockets;
}

/** Keeps trying an address that cannot be had: at boot, the service is up before the network. */
export async function listen(
  { listen: address, tls, takesAnyPort }: WebSettings,
  handle: RequestListener,
  log: Log,
  onListening: (url: string) => void,
): Promise<Listener> {
  const secure: SecureServer | undefined =
    tls &&
    (await withCertificate(tls, (pem) =>
      (requireFromPackage("node:https") as typeof import("node:https")).createServer({ ...LIMITS, ...pem }, handle),
    ));
  const server: Server = secure ?? createServer(LIMITS, handle);
  const sockets = limitConnections(server);
  let retry: NodeJS.Timeout | undefined;
  let lastProblem: string | undefined;

  server.on("listening", () => {
    const host = ["0.0.0.0", "::"].includes(address.host) ? "localhost" : address.host;
    onListening(
      `${secure ? "https" : "http"}://${formatAddress({ host, port: (server.address() as AddressInfo).port })}/`,
    );
  });
  server.on("error", (error) => {
    if (takesAnyPort && codeOf(error) === "EADDRINUSE") {
      server.listen({ ...address, port: 0 });
      return;
    }
    const problem = REMEDIES[codeOf(error) ?? ""] ?? messageOf(error);
    if (problem !== lastProblem)
      log.error(`the web panel cannot listen on ${formatAddress(address)}, and keeps trying: ${problem}`);
    lastProblem = problem;
    if (!server.listening) retry = setTimeout(() => server.listen(address), RETRY_MS);
  });
  server.listen(address);

  return {
    async refresh() {
      if (tls) await withCertificate(tls, (pem) => secure?.setSecureContext(pem));
    },
    close: () =>
      new Promise((resolve) => {
        clearTimeout(retry);
        server.close(() => resolve());
        for (const socket of sockets) socket.destroy();
      }),
  };
}
