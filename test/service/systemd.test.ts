import { afterEach, expect, it, vi } from "vitest";
import { Systemd } from "../../src/service/systemd.ts";

afterEach(() => vi.useRealTimers());

const ENVIRONMENT = { NOTIFY_SOCKET: "@test", WATCHDOG_USEC: "10000000" };
const absent = () => {
  throw new Error("it does not load");
};

function listen(environment = ENVIRONMENT) {
  vi.useFakeTimers();
  const sent = [];
  const sendState = (message) => sent.push(message);
  return { sent, systemd: new Systemd(environment, { loadSdNotify: () => ({ sendState }), loadAddon: absent }) };
}

it("pings at least every 5 s while probes are answered, and not at all once they are not", () => {
  const { sent, systemd } = listen();
  let isAlive = true;
  systemd.startWatchdog((onAlive) => isAlive && onAlive());
  for (let round = 0; round < 10; round++) {
    sent.length = 0;
    vi.advanceTimersByTime(5000);
    expect(sent).toContain("WATCHDOG=1");
  }
  isAlive = false;
  sent.length = 0;
  vi.advanceTimersByTime(60_000);
  expect(sent).toEqual([]);
});

it("keeps a status to its one line", () => {
  const { sent, systemd } = listen();
  systemd.ready("a\nMAINPID=1");
  systemd.stopping("b");
  expect(sent).toEqual(["READY=1\nSTATUS=a\\u000aMAINPID=1", "STOPPING=1\nSTATUS=b"]);
});

it.for([{}, { NOTIFY_SOCKET: "@test" }, { ...ENVIRONMENT, WATCHDOG_PID: "0" }])(
  "does not ping under %j",
  (environment) => {
    const { sent, systemd } = listen(environment);
    systemd.startWatchdog((onAlive) => onAlive());
    vi.advanceTimersByTime(60_000);
    expect(sent).toEqual([]);
  },
);

it("refuses to start when nothing can reach systemd", () => {
  expect(() => new Systemd(ENVIRONMENT, { loadSdNotify: absent, loadAddon: absent })).toThrow(
    "systemd cannot be notified",
  );
  expect(() => listen({ NOTIFY_SOCKET: "/absent/notify" })).toThrow("/absent/notify is missing");
});
