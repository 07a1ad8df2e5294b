import type { Failure } from "../api-types.ts";
import { Store } from "./store.ts";
import { sentence } from "./words.ts";

const PATIENCE_MS = 30_000;

export interface Session {
  readonly isLoggedIn: boolean;
  readonly hasPassword: boolean;
  readonly hasLink: boolean;
}

/** Undefined until the service has said. */
export const session: Store<Session | undefined> = new Store<Session | undefined>(undefined);

export class Refused extends Error {
  readonly status: number;

  constructor(status: number, { error, fix }: Failure) {
    super(`${sentence(error)} ${fix ?? ""}`.trim());
    this.status = status;
  }
}

export function problemOf(error: unknown): string {
  return error instanceof Refused ? error.message : "The service did not answer.";
}

/** Paths are relative, so that a proxy may put the panel in a folder. */
async function request(path: string, init: RequestInit): Promise<Response> {
  const response = await fetch(path, { ...init, signal: init.signal ?? AbortSignal.timeout(PATIENCE_MS) });
  if (response.ok) return response;
  if (response.status === 401 && path !== "login") await checkSession();
  throw new Refused(response.status, await response.json());
}

export async function get<Reply>(path: string): Promise<Reply> {
  return (await request(path, {})).json();
}

export async function post<Reply>(path: string, body: object, init: RequestInit = {}): Promise<Reply> {
  const headers = { "content-type": "application/json" };
  return (await request(path, { ...init, method: "POST", headers, body: JSON.stringify(body) })).json();
}

/** Through fetch and not a link, so that a refusal is told and not saved. */
export async function download(path: string, name: string): Promise<void> {
  const href = URL.createObjectURL(await (await request(path, {})).blob());
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), PATIENCE_MS);
}

export async function checkSession(): Promise<void> {
  session.set(await get<Session>("login"));
}

export async function logIn(shown: { password: string } | { key: string }): Promise<void> {
  await post("login", shown);
  await checkSession();
}

export async function logOut(): Promise<void> {
  await post("logout", {});
  await checkSession();
}
