import { connect, type Socket } from "node:net";
import { codeOf, messageOf } from "../../text/errors.ts";
import type { NamedChip } from "../port.ts";
import { COMMAND, encodeRequest, REPLY_BYTES, REPORT_BYTES, readRecords, resultIn } from "./protocol.ts";

export type Address = NonNullable<NamedChip["pigpiod"]>;

export const PATIENCE_MS = 2000;

const REMEDIES: Readonly<Record<string, string>> = {
  ECONNREFUSED: "Start pigpiod there, without its -l option",
  ENOTFOUND: "Check the host's name",
};

/** One socket to the daemon. Replies come in the order of the requests. */
export class Connection {
  private readonly socket: Socket;
  private readonly pending: { readonly command: number; readonly take?: ((result: number) => void) | undefined }[] = [];
  private readonly onFailure: (problem: string) => void;
  private onReport: ((report: Buffer) => void) | undefined;

  constructor({ host, port }: Address, onFailure: (problem: string) => void) {
    this.onFailure = (problem) => onFailure(`${host}:${port}: ${problem}`);
    this.socket = connect({ host, port, noDelay: true });
    this.socket.on("error", (error) => {
      const code = codeOf(error) ?? messageOf(error);
      this.onFailure(`no connection (${code}). ${REMEDIES[code] ?? "Check that board and the network"}`);
    });
    this.socket.on("end", () => this.fail("pigpiod has closed the connection"));
    readRecords(
      this.socket,
      () => (this.onReport ? REPORT_BYTES : REPLY_BYTES),
      (record) => (this.onReport ? this.onReport(record) : this.onReply(record)),
    );
  }

  send(command: number, first = 0, second = 0, extension?: number, take?: (result: number) => void): void {
    if (this.socket.destroyed) return;
    this.pending.push({ command, take });
    this.socket.write(encodeRequest(command, first, second, extension));
  }

  ask(command: number, take: (result: number) => void): void {
    this.send(command, 0, 0, undefined, take);
  }

  /** From then on it carries nothing but reports. */
  openReports(onHandle: (handle: number) => void, onReport: (report: Buffer) => void): void {
    this.ask(COMMAND.openReports, (handle) => {
      this.onReport = onReport;
      onHandle(handle);
    });
  }

  fail(problem: string): void {
    if (this.socket.destroyed) return;
    this.close();
    this.onFailure(problem);
  }

  /** A reset drops what has not been sent, which must not switch anything when the network is back. */
  close(): void {
    if (this.socket.readyState === "open") this.socket.resetAndDestroy();
    else this.socket.destroy();
  }

  private onReply(reply: Buffer): void {
    const { command = -1, take } = this.pending.shift() ?? {};
    let result: number;
    try {
      result = resultIn(reply, command);
    } catch (error) {
      this.fail(messageOf(error));
      return;
    }
    take?.(result);
  }
}
