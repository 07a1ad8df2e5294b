import { readFile } from "node:fs/promises";
import type { IncomingMessage, ServerResponse } from "node:http";
import { digestOf } from "./credentials.ts";
import { send } from "./http.ts";

/** The page itself, which holds nothing about the house and so needs no login. */

const FILES = [
  ["/", "index.html", "text/html; charset=utf-8"],
  ["/panel.js", "panel.js", "text/javascript; charset=utf-8"],
  ["/panel.css", "panel.css", "text/css; charset=utf-8"],
  ["/icon.svg", "icon.svg", "image/svg+xml"],
  ["/panel.webmanifest", "panel.webmanifest", "application/manifest+json"],
] as const;

export interface Asset {
  readonly type: string;
  readonly tag: string;
  readonly plain: Buffer;
  readonly compressed: Buffer | undefined;
}

/** By path. Read once, so that no stranger's request reaches the disk, and an update cannot mix two releases. */
export async function loadAssets(): Promise<ReadonlyMap<string, Asset>> {
  const read = (name: string): Promise<Buffer> => readFile(new URL(`web/${name}`, import.meta.url));
  const assets = new Map<string, Asset>();
  for (const [path, name, type] of FILES) {
    const [plain, compressed] = [await read(name), await read(`${name}.gzip`).catch(() => undefined)];
    assets.set(path, { type, plain, compressed, tag: `W/"${digestOf(plain.toString("latin1"))}"` });
  }
  return assets;
}

export function sendAsset({ headers }: IncomingMessage, response: ServerResponse, asset: Asset): void {
  response.setHeader("cache-control", "no-cache").setHeader("etag", asset.tag).setHeader("vary", "accept-encoding");
  const compressed = /\bgzip\b/.test(String(headers["accept-encoding"])) ? asset.compressed : undefined;
  if (headers["if-none-match"] === asset.tag) response.writeHead(304).end();
  else if (compressed) send(response.setHeader("content-encoding", "gzip"), asset.type, compressed);
  else send(response, asset.type, asset.plain);
}
