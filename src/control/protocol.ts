import { existsSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod/mini";

/** The control socket takes one JSON request on a line, and answers with lines that each hold a `result` or an `error`. */

export const PROTOCOL_VERSION = 1;
export const MOST_REQUEST_BYTES = 4096;
export const SOCKET_NAME = "control.sock";

export function requestSchema(): z.ZodMiniType<Request> {
  const version = z.literal(PROTOCOL_VERSION);
  return z.discriminatedUnion("command", [
    z.object({ version, command: z.enum(["status", "watch", "reload", "next_card"]) }),
    z.object({ version, command: z.literal("do"), id: z.string(), words: z.array(z.string()) }),
    z.object({ version, command: z.literal("why"), id: z.string() }),
    z.object({ version, command: z.literal("reload_tokens"), path: z.string() }),
    z.object({ version, command: z.literal("record"), lastMicros: z.number() }),
  ]);
}

export type Request =
  | { readonly command: "status" | "watch" | "reload" | "next_card" }
  | { readonly command: "do"; readonly id: string; readonly words: readonly string[] }
  | { readonly command: "why"; readonly id: string }
  | { readonly command: "reload_tokens"; readonly path: string }
  | { readonly command: "record"; readonly lastMicros: number };

export type Reply = { readonly result: unknown } | { readonly error: string; readonly isBadInput: boolean };

/** Where a service that is run by hand listens, if the system has a private folder for that. */
export function ownSocket(): string | undefined {
  const folder = process.env.XDG_RUNTIME_DIR;
  return folder ? join(folder, "homewire.sock") : undefined;
}

export function defaultSocket(): string {
  const own = ownSocket();
  return own && existsSync(own) ? own : join("/run/homewire", SOCKET_NAME);
}
