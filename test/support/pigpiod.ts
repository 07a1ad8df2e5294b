// A stand-in for pigpiod, which runs only on a Pi. It shares no code with homewire's client.
import { once } from "node:events";
import { createServer } from "node:net";
import { onTestFinished } from "vitest";

const FREQUENCIES = [8000, 4000, 2000, 1600, 1000, 800, 500, 400, 320, 250, 200, 160, 100, 80, 50, 40, 20, 10];
const HARDWARE_PWM_PINS = [12, 13, 18, 19];
const [BAD_GPIO, BAD_LEVEL, BAD_PULSE, BAD_DUTY, NOT_PERMITTED, UNKNOWN, NOT_HARDWARE] = [
  -3, -5, -7, -8, -41, -88, -95,
];
const [PULL_DOWN, PULL_UP] = [1, 2];
const PI_4 = 0xc03111;

function words(...values) {
  const bytes = Buffer.alloc(4 * values.length);
  for (const [index, value] of values.entries()) bytes.writeUInt32LE(value >>> 0, 4 * index);
  return bytes;
}

const poweredOn = () =>
  Array.from({ length: 32 }, (_, gpio) => ({ pull: gpio < 9 ? PULL_UP : PULL_DOWN, range: 255, hertz: 800 }));

/** `history` has each new drive of a pin, as "GPIO WHAT". Its tick wraps two seconds after the start. */
export async function startPigpiod({ forbidden = [] } = {}) {
  const startedAt = performance.now();
  const [sockets, listeners, outside, history] = [new Set(), new Map(), new Map(), []];
  let pins = poweredOn();
  let reported = 0;
  const tick = () => (Math.round((performance.now() - startedAt) * 1000) - 2_000_000) >>> 0;
  const levelOf = (gpio) =>
    Number(pins[gpio].drive ? pins[gpio].drive === "high" : (outside.get(gpio) ?? pins[gpio].pull === PULL_UP));
  const bank = () => pins.reduce((bits, _, gpio) => bits | (levelOf(gpio) << gpio), 0);

  function report(at = tick()) {
    const levels = bank();
    for (const listener of listeners.values()) {
      if (((levels ^ reported) & listener.mask) === 0) continue;
      // Reports of one moment travel together, however busy this machine is.
      listener.socket.cork();
      listener.socket.write(words(listener.sequence++ & 0xffff, at, levels));
      process.nextTick(() => listener.socket.uncork());
    }
    reported = levels;
  }

  function drive(gpio, what) {
    if (forbidden.includes(gpio)) return NOT_PERMITTED;
    if (what !== pins[gpio].drive) history.push(`${gpio} ${what ?? "input"}`);
    pins[gpio].drive = what;
    return 0;
  }

  const set = (gpio, fields, result = 0) => Object.assign(pins[gpio], fields) && result;
  const wave = (share, hertz) => `${Number((100 * share).toFixed(2))}% at ${hertz}Hz`;
  const nearest = (hertz) => FREQUENCIES.toSorted((a, b) => Math.abs(a - hertz) - Math.abs(b - hertz))[0];
  const forPins = {
    0: (gpio, mode) => drive(gpio, mode === 0 ? undefined : (pins[gpio].drive ?? "low")),
    1: (gpio) => Number(pins[gpio].drive !== undefined),
    2: (gpio, pull) => set(gpio, { pull }),
    3: levelOf,
    4: (gpio, level) => (level > 1 ? BAD_LEVEL : drive(gpio, level ? "high" : "low")),
    5: (gpio, duty) =>
      duty > pins[gpio].range ? BAD_DUTY : drive(gpio, wave(duty / pins[gpio].range, pins[gpio].hertz)),
    6: (gpio, range) => set(gpio, { range }, 200_000 / pins[gpio].hertz),
    7: (gpio, hertz) => set(gpio, { hertz: nearest(hertz) }, nearest(hertz)),
    8: (gpio, width) =>
      width === 0 ? drive(gpio, "low") : width < 500 || width > 2500 ? BAD_PULSE : drive(gpio, `${width}us`),
    86: (gpio, hertz, extension) =>
      HARDWARE_PWM_PINS.includes(gpio)
        ? drive(gpio, `${wave(extension.readUInt32LE() / 1e6, hertz)} in hardware`)
        : NOT_HARDWARE,
  };
  const others = {
    10: bank,
    16: tick,
    17: () => PI_4,
    19: (handle, mask) => Object.assign(listeners.get(handle), { mask }) && 0,
    21: (handle) => Number(!listeners.delete(handle)),
    99(_first, _second, _extension, socket) {
      const handle = [...Array(32).keys()].find((free) => !listeners.has(free));
      listeners.set(handle, { socket, mask: 0, sequence: 0 });
      socket.on("close", () => listeners.get(handle)?.socket === socket && listeners.delete(handle));
      return handle;
    },
  };

  function serve(socket) {
    let rest = Buffer.alloc(0);
    sockets.add(socket.on("close", () => sockets.delete(socket)).on("error", () => undefined));
    socket.on("data", (chunk) => {
      if (daemon.isDeaf) return;
      for (rest = Buffer.concat([rest, chunk]); rest.length >= 16 && rest.length >= 16 + rest.readUInt32LE(12); ) {
        const [command, first, second, length] = [0, 4, 8, 12].map((at) => rest.readUInt32LE(at));
        const act = forPins[command] && first > 31 ? () => BAD_GPIO : (forPins[command] ?? others[command]);
        const result = act?.(first, second, rest.subarray(16, 16 + length), socket) ?? UNKNOWN;
        rest = rest.subarray(16 + length);
        socket.write(words(command, first, second, result));
        report();
      }
    });
  }

  const server = createServer(serve);
  const daemon = {
    history,
    port: 0,
    /** As when the network drops everything. */
    isDeaf: false,
    pullOf: (gpio) => ["none", "down", "up"][pins[gpio].pull],
    tick,
    setInput(gpio, high, at) {
      outside.set(gpio, high);
      report(at);
    },
    async start() {
      await once(server.listen(daemon.port, "127.0.0.1"), "listening");
      daemon.port = server.address().port;
    },
    /** As at a reboot. */
    async stop() {
      for (const socket of sockets) socket.destroy();
      await new Promise((resolve) => server.close(resolve));
      pins = poweredOn();
    },
  };
  await daemon.start();
  onTestFinished(daemon.stop);
  return daemon;
}
