import { requireFromPackage } from "../../package.ts";
import { messageOf } from "../../text/errors.ts";
import type { Fraction, Micros } from "../../values/quantities.ts";
import { HardwareError, type InputSpec } from "../port.ts";

/** The types of native/addon.cpp. Failed system calls throw errors with Node's usual `code`. */

export const REPORT = {
  low: 0,
  high: 1,
  lost: 2,
  failed: 3,
  probe: 4,
  firstPulse: 5,
  secondPulse: 6,
  polledLow: 7,
  polledHigh: 8,
  confirmed: 9,
  busFailed: 10,
} as const;

export type Handle = number;

/** `detail` is the number of lost edges, the errno of a failure, the sequence number of a pulse, or a polled line. */
export type ReportListener = (type: number, handle: Handle, at: Micros, detail: number) => void;

/** A GPIO line or, with `fullScale`, a file that takes a number up to that. */
export type BusTarget = { readonly path: string; readonly offDuty: 0 | 1 } & (
  | { readonly offset: number; readonly consumer: string; readonly isOpenDrain: boolean; readonly readsBack: boolean }
  | { readonly fullScale: number; readonly periodFile?: string }
);

/** See native/bus.hpp. The caller numbers its outputs. */
export type BusMessage =
  | [verb: "watch", chipPath: string, consumer: string, lines: readonly { offset: number; pull: InputSpec["pull"] }[]]
  | [verb: "put", path: string, text: string]
  | [verb: "add", id: number, duty: Fraction, until: Micros, target: BusTarget]
  | [verb: "set", id: number, duty: Fraction, until: Micros]
  | [verb: "remove", id: number]
  | [verb: "confirm", refreshes: boolean];

export interface Lines {
  requestInput(chipPath: string, offset: number, consumer: string, pull: InputSpec["pull"]): Handle;
  requestPulses(chipPath: string, first: number, consumer: string, pull: InputSpec["pull"], second: number): Handle;
  /** A period of 0 makes a plain digital output, any other one software PWM. */
  requestOutput(
    chipPath: string,
    offset: number,
    consumer: string,
    level: 0 | 1,
    periodNs: number,
    off: 0 | 1,
    isOpenDrain?: boolean,
  ): Handle;
  claimPwm(dutyFile: string, periodNs: number, off: 0 | 1): Handle;
  retune(output: Handle, periodNs: number): void;
  /** Starts the thread of one chip on a bus. */
  openBus(pollInterval: Micros): Handle;
  tellBus(bus: Handle, ...message: BusMessage): void;
  read(input: Handle): boolean;
  write(output: Handle, duty: Fraction, until: Micros): void;
  release(line: Handle): void;
  drain(): void;
  /** Answered by a `probe` report, unless the edge reader or the timing thread is dead. */
  probe(): void;
  close(): void;
}

export interface Addon {
  openLines(onReport: ReportListener): Lines;
  chipInfo(chipPath: string): { readonly label: string; readonly lines: number };
  lineInfo(
    chipPath: string,
    offset: number,
  ): { readonly used: boolean; readonly consumer: string; readonly isOutput: boolean };
  /** The level of a free line, whose direction and pull stay as they are. */
  peek(chipPath: string, offset: number): boolean;
  isClockSynchronised(): boolean;
  returnFreeMemory(): void;
  exitNow(status: number): never;
  notify(socketPath: string, message: string): void;
}

export function loadAddon(): Addon {
  if (process.platform !== "linux") {
    throw new HardwareError("real pins need Linux. Here, use homewire run --simulated, check or simulate");
  }
  try {
    return requireFromPackage(`./dist/addon-${process.arch}.node`) as Addon;
  } catch (error) {
    const [reason] = messageOf(error).split("\n");
    throw new HardwareError(
      `the GPIO addon does not load (${reason}). Install g++, then run sudo scripts/install or npm run build. Or reinstall the Debian package`,
    );
  }
}
