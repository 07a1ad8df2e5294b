import type { IncomingMessage } from "node:http";
import type { Clock } from "../engine/clock.ts";
import { Allowance } from "../service/allowance.ts";
import type { Log } from "../service/log/log.ts";
import { DAY, type Micros, SECOND } from "../values/quantities.ts";
import { Allowances } from "./allowances.ts";
import type { CredentialFile } from "./credential-file.ts";
import { digestOf, matchesPassword, newSecret } from "./credentials.ts";
import { HttpError, tooOften } from "./http.ts";

const SESSION_TIME = 30 * DAY;
const MOST_SESSIONS = 100;
const FAILURES_PER_ADDRESS = [5, 60_000] as const;
const FAILURES_IN_ALL = [30, 10_000] as const;

/** Who is asking. */
export interface Visitor {
  readonly key: string;
  /** For causes and the audit log. */
  readonly sender: string;
  readonly access: "full" | "read";
}

interface Session {
  readonly endsAt: Micros;
  /** The hash that was in force, so that a new password ends it. */
  readonly password: string | undefined;
}

/** Browsers share cookies between the ports of a host, and two boards may be tunnelled to one. */
function cookieName({ headers }: IncomingMessage): string {
  return `homewire${/:(\d+)$/.exec(headers.host ?? "")?.[1] ?? ""}`;
}

function sessionKeyOf(request: IncomingMessage): string {
  const opening = `${cookieName(request)}=`;
  const cookie = request.headers.cookie?.split(/; */).find((each) => each.startsWith(opening));
  return digestOf(cookie?.slice(opening.length) ?? "");
}

function cookieFor(request: IncomingMessage, value: string, lasts: Micros): string {
  const isSecure = "encrypted" in request.socket || request.headers.origin?.startsWith("https:");
  const flags = `Path=/; Max-Age=${lasts / SECOND}; HttpOnly; SameSite=Strict${isSecure ? "; Secure" : ""}`;
  return `${cookieName(request)}=${value}; ${flags}`;
}

export function unauthorised(message: string, fix: string): HttpError {
  return new HttpError(401, message, fix, { "www-authenticate": 'Bearer realm="homewire"' });
}

/** Sessions live in memory, so a restart ends them. */
export class Logins {
  private readonly file: CredentialFile;
  private readonly clock: Clock;
  private readonly log: Log;
  private readonly sessions = new Map<string, Session>();
  private readonly failures = new Allowances(...FAILURES_PER_ADDRESS);
  private readonly allFailures = new Allowance(...FAILURES_IN_ALL);
  private linkDigest: string | undefined;
  private checks: Promise<unknown> = Promise.resolve();

  constructor(file: CredentialFile, clock: Clock, log: Log) {
    this.file = file;
    this.clock = clock;
    this.log = log;
  }

  /** A secret that logs in for as long as the panel runs. */
  newLinkKey(): string {
    const key = newSecret();
    this.linkDigest = digestOf(key);
    return key;
  }

  async ways(): Promise<{ readonly hasPassword: boolean; readonly hasLink: boolean }> {
    return { hasPassword: (await this.file.current()).password !== undefined, hasLink: this.linkDigest !== undefined };
  }

  async identify(request: IncomingMessage): Promise<Visitor | undefined> {
    const { password, bearers } = await this.file.current();
    const token = /^bearer +(\S+)$/i.exec(request.headers.authorization ?? "")?.[1];
    if (token !== undefined) {
      const key = digestOf(token);
      const bearer = bearers.find(({ sha256 }) => sha256 === key);
      return bearer && { key, sender: `the panel's API (${bearer.name})`, access: bearer.access };
    }
    const key = sessionKeyOf(request);
    const session = this.sessions.get(key);
    const isLive = session && session.password === password && this.clock.now() < session.endsAt;
    return isLive ? { key, sender: "the panel", access: "full" } : undefined;
  }

  /** Resolves with the cookie. One at a time, so that each guess is counted before the next, and hashed alone. */
  logIn(request: IncomingMessage, shown: { password?: string | undefined; key?: string | undefined }): Promise<string> {
    const address = request.socket.remoteAddress ?? "";
    const result = this.checks.then(async () => {
      const allowances = [this.failures.of(address), this.allFailures];
      const waitMs = Math.max(...allowances.map((allowance) => allowance.waitMs()));
      if (waitMs > 0) throw tooOften("failed logins", waitMs);
      const { password } = await this.file.current();
      const isRight =
        shown.key === undefined
          ? password !== undefined && (await matchesPassword(shown.password ?? "", password))
          : digestOf(shown.key) === this.linkDigest;
      if (isRight) return this.begin(request, password, address);
      for (const allowance of allowances) allowance.use();
      this.log.warning("a login to the web panel from {address} failed", { address });
      if (shown.key !== undefined)
        throw unauthorised("that link is of another run", "Open the one that this run printed.");
      if (password === undefined)
        throw unauthorised("no password is set", "Run sudo homewire web password on the board.");
      throw unauthorised("that is not the password", "Try again.");
    });
    this.checks = result.catch(() => undefined);
    return result;
  }

  /** Returns the cookie that clears it. */
  logOut(request: IncomingMessage): string {
    this.sessions.delete(sessionKeyOf(request));
    return cookieFor(request, "", 0);
  }

  private begin(request: IncomingMessage, password: string | undefined, address: string): string {
    const secret = newSecret();
    this.sessions.delete(sessionKeyOf(request));
    this.sessions.set(digestOf(secret), { endsAt: this.clock.now() + SESSION_TIME, password });
    if (this.sessions.size > MOST_SESSIONS) this.sessions.delete(this.sessions.keys().next().value ?? "");
    this.log.info("someone at {address} logged in to the web panel", { address });
    return cookieFor(request, secret, SESSION_TIME);
  }
}
