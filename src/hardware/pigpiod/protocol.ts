import type { Socket } from "node:net";

/** pigpiod's socket protocol. All numbers are little-endian. */

export const COMMAND = {
  mode: 0,
  pull: 2,
  write: 4,
  pwm: 5,
  pwmRange: 6,
  pwmFrequency: 7,
  servo: 8,
  readBank: 10,
  tick: 16,
  notify: 19,
  version: 26,
  hardwarePwm: 86,
  openReports: 99,
} as const;

export const INPUT_MODE = 0;
export const PULLS = { none: 0, down: 1, up: 2 } as const;
export const HARDWARE_PWM_RANGE = 1_000_000;

export const REPLY_BYTES = 16;
export const REPORT_BYTES = 12;

const REFUSALS: ReadonlyMap<number, string> = new Map([
  [-2, "there is no such pin"],
  [-3, "there is no such pin"],
  [-7, "the pulse width is out of range"],
  [-24, "it has too many clients"],
  [-41, "it may not use that pin. See its -x option"],
  [-95, "that pin has no hardware PWM"],
  [-96, "the frequency is out of range"],
]);

export function encodeRequest(command: number, first: number, second: number, extension?: number): Buffer {
  const words = extension === undefined ? [command, first, second, 0] : [command, first, second, 4, extension];
  const bytes = Buffer.alloc(4 * words.length);
  for (const [index, word] of words.entries()) bytes.writeUInt32LE(word >>> 0, 4 * index);
  return bytes;
}

/** Throws for a refusal, and for bytes that are no reply to that command. */
export function resultIn(reply: Buffer, command: number): number {
  if (reply.readUInt32LE(0) !== command) throw new Error("what answers there is no pigpiod. Check the port");
  if (command === COMMAND.readBank || command === COMMAND.tick) return reply.readUInt32LE(12);
  const result = reply.readInt32LE(12);
  if (result >= 0) return result;
  const subject =
    command === COMMAND.openReports || command === COMMAND.notify ? "to report" : `GPIO${reply.readUInt32LE(4)}`;
  throw new Error(`pigpiod refuses ${subject}: ${REFUSALS.get(result) ?? `error ${result}`}`);
}

/** Undefined for a report that is no change of levels, such as a keep-alive. */
export function levelsIn(report: Buffer): { readonly tick: number; readonly levels: number } | undefined {
  return report.readUInt16LE(2) === 0 ? { tick: report.readUInt32LE(4), levels: report.readUInt32LE(8) } : undefined;
}

/** Cuts the stream into records, however TCP has cut it. `sizeOfNext` is asked before each. */
export function readRecords(socket: Socket, sizeOfNext: () => number, take: (record: Buffer) => void): void {
  let rest: Buffer = Buffer.alloc(0);
  socket.on("data", (chunk: Buffer) => {
    rest = Buffer.concat([rest, chunk]);
    for (let size = sizeOfNext(); rest.length >= size && !socket.destroyed; size = sizeOfNext()) {
      const record = rest.subarray(0, size);
      rest = rest.subarray(size);
      take(record);
    }
  });
}
