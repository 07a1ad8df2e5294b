import { existsSync } from "node:fs";
import { messageOf } from "../text/errors.ts";
import { printable } from "../text/words.ts";

/** The part of the sd-notify package that is used. Its log functions are not safe with `%`. */
interface SdNotify {
  sendState(state: string): void;
}

export interface Senders {
  readonly loadSdNotify: () => unknown;
  readonly loadAddon: () => { notify(socketPath: string, message: string): void };
}

/** Pings come at this share of the watchdog's timeout, so that one can be late and still count. */
const PING_SHARE = 0.4;

/** Speaks the notify protocol. Outside systemd it does nothing. */
export class Systemd {
  /** Why sd-notify is not used, if it is not. */
  readonly fallbackReason: string | undefined;
  private readonly send: ((message: string) => void) | undefined;
  private readonly pingMs: number;
  private pings: NodeJS.Timeout | undefined;

  /** Throws if systemd expects notifications that cannot be sent: silence would end in a loop of restarts. */
  constructor(environment: NodeJS.ProcessEnv, { loadSdNotify, loadAddon }: Senders) {
    const { NOTIFY_SOCKET: socket, WATCHDOG_USEC, WATCHDOG_PID } = environment;
    const isOurs = socket && (WATCHDOG_PID === undefined || Number(WATCHDOG_PID) === process.pid);
    this.pingMs = isOurs ? (Number(WATCHDOG_USEC) / 1000) * PING_SHARE : 0;
    if (!socket) return;
    if (socket.startsWith("/") && !existsSync(socket)) {
      throw new Error(
        `systemd cannot be notified: its socket ${socket} is missing. Check the unit, or unset NOTIFY_SOCKET`,
      );
    }
    try {
      this.send = (loadSdNotify() as SdNotify).sendState;
    } catch (error) {
      this.fallbackReason = messageOf(error).split("\n")[0];
      this.send = senderOfAddon(socket, loadAddon);
    }
  }

  ready(status: string): void {
    this.send?.(`READY=1\nSTATUS=${printable(status)}`);
  }

  /** Must be followed by `ready`. */
  reloading(): void {
    this.send?.(`RELOADING=1\nMONOTONIC_USEC=${process.hrtime.bigint() / 1000n}`);
  }

  stopping(status: string): void {
    clearInterval(this.pings);
    this.send?.(`STOPPING=1\nSTATUS=${printable(status)}`);
  }

  /** Pings only when `probe` calls back. */
  startWatchdog(probe: (onAlive: () => void) => void): void {
    if (!(this.pingMs > 0)) return;
    const ping = (): void => probe(() => this.send?.("WATCHDOG=1"));
    this.pings = setInterval(ping, this.pingMs);
    ping();
  }
}

function senderOfAddon(socket: string, loadAddon: Senders["loadAddon"]): (message: string) => void {
  try {
    const addon = loadAddon();
    // An empty status, to hear at once if nothing is listening.
    addon.notify(socket, "STATUS=");
    return (message) => {
      try {
        addon.notify(socket, message);
      } catch {
        // systemd's queue can be full for a moment. If that lasts, its watchdog is the remedy.
      }
    };
  } catch (error) {
    throw new Error(`systemd cannot be notified: sd-notify does not load, and ${messageOf(error)}`);
  }
}
