import { open, readdir, realpath } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { quantityOf, type SensorAnswer, type Source } from "../../inputs/sensor/source.ts";
import { codeOf, messageOf } from "../../text/errors.ts";
import { decodeText } from "../../text/read-text.ts";
import { fold } from "../../text/words.ts";

/** Reads one file at a time, so that a sensor never takes more than one thread of Node's pool. */

const MOST_BYTES = 4096;
/** A DHT22 often garbles a frame, and needs this long before the next. */
const SECOND_TRY_MS = 2000;

const BUS_ERRORS = ["EIO", "ENXIO", "EREMOTEIO", "ETIMEDOUT"];

const DEVICE_CLASSES = {
  hwmon: { folder: "sys/class/hwmon", label: "name" },
  iio: { folder: "sys/bus/iio/devices", label: "name" },
  thermal: { folder: "sys/class/thermal", label: "type" },
};

export interface SensorPlaces {
  /** Holds sys. */
  readonly root: string;
  /** Where a relative `file:` path starts. */
  readonly configFolder: string;
}

async function readShort(path: string): Promise<string> {
  const file = await open(path, "r");
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(MOST_BYTES), 0, MOST_BYTES, null);
    return decodeText(buffer.subarray(0, bytesRead)).trim();
  } finally {
    await file.close();
  }
}

/** 1-Wire answers a bus error with nothing at all, which `Number` would take for 0. */
function numberIn(text: string, path: string): number {
  if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text)) return Number(text);
  throw new Error(`${path} ${text === "" ? "is empty. Check the sensor's wiring" : "holds no plain number"}`);
}

async function readNumber(path: string): Promise<number> {
  return numberIn(await readShort(path), path);
}

/** The number in the first of these files that exists. */
async function readFirst(paths: readonly string[]): Promise<number | undefined> {
  for (const path of paths) {
    try {
      return await readNumber(path);
    } catch (error) {
      if (codeOf(error) !== "ENOENT") throw error;
    }
  }
  return undefined;
}

/** Device numbers change from boot to boot, so a device is found by its name or by its parent's, such as 1-0048. */
async function findDevice(driver: keyof typeof DEVICE_CLASSES, name: string, root: string): Promise<string> {
  const { folder, label } = DEVICE_CLASSES[driver];
  const devices: { path: string; names: string[] }[] = [];
  for (const entry of await readdir(join(root, folder)).catch(() => [])) {
    const path = join(root, folder, entry);
    const own = await readShort(join(path, label)).catch(() => undefined);
    if (own === undefined) continue;
    const parent = await realpath(join(path, "device")).catch(async () => dirname(await realpath(path)));
    // The device tree names a DHT22 after its pin, as in dht11@4.
    devices.push({ path, names: [own, basename(parent), own.replace(/@.*|^[\da-f]+\./, "")].map(fold) });
  }
  const [match, other] = devices.filter(({ names }) => names.includes(name));
  if (match && !other) return match.path;
  const listing = devices.map(({ names: [own, parent] }) => `${own} (on ${parent})`).join(", ") || "none";
  const remedy = other ? "Name the one by what it is on" : "Check the name, and its overlay";
  throw new Error(`${other ? "several" : "no"} ${driver} devices are called ${name}. There is: ${listing}. ${remedy}`);
}

async function readOneWire(id: string, root: string): Promise<number> {
  const folder = join(root, "sys/bus/w1/devices", id);
  const value = await readFirst([join(folder, "temperature")]);
  if (value !== undefined) return value;
  const older = await readShort(join(folder, "w1_slave")).catch(() => {
    throw new Error(`there is no 1-Wire device ${id}. Check its wiring, and dtoverlay=w1-gpio`);
  });
  return numberIn(/ YES\n.*t=(\S+)$/.exec(older)?.[1] ?? "", join(folder, "w1_slave"));
}

async function readIio(device: string, channel: string, millivoltsPerCount: number | undefined): Promise<number> {
  if (millivoltsPerCount) return millivoltsPerCount * (await readNumber(join(device, `${channel}_raw`)));
  const readProcessed = (): Promise<number | undefined> => readFirst([join(device, `${channel}_input`)]);
  const processed = await readProcessed().catch(async (error: unknown) => {
    if (codeOf(error) !== "EIO" && codeOf(error) !== "ETIMEDOUT") throw error;
    await sleep(SECOND_TRY_MS);
    return readProcessed();
  });
  if (processed !== undefined) return processed;
  const raw = await readNumber(join(device, `${channel}_raw`));
  const ownOrShared = (what: string): string[] =>
    [channel, channel.replace(/\d.*/, "")].map((stem) => join(device, `${stem}_${what}`));
  const scale = await readFirst(ownOrShared("scale")).catch((error: unknown) => {
    if (codeOf(error) !== "EINVAL") throw error;
    throw new Error("its driver does not know its reference voltage. Give it, such as reference = 3.3");
  });
  return (raw + ((await readFirst(ownOrShared("offset"))) ?? 0)) * (scale ?? 1);
}

async function readKernelUnits(source: Source, { root, configFolder }: SensorPlaces): Promise<number> {
  switch (source.driver) {
    case "file":
      return readNumber(resolve(configFolder, source.name));
    case "w1":
      return readOneWire(source.name, root);
    case "thermal":
      return readNumber(join(await findDevice("thermal", source.name, root), "temp"));
    case "hwmon":
      return readNumber(join(await findDevice("hwmon", source.name, root), `${source.channel}_input`));
    case "iio":
      return readIio(await findDevice("iio", source.name, root), source.channel, source.millivoltsPerCount);
  }
}

/** Never rejects. */
export function readSensor(source: Source, places: SensorPlaces): Promise<SensorAnswer> {
  return readKernelUnits(source, places).then(
    (value) => ({ value: value * quantityOf(source).factor }),
    (error: unknown) => {
      const code = codeOf(error) ?? "";
      const isSilent = source.driver !== "file" && BUS_ERRORS.includes(code);
      return { problem: isSilent ? `its chip gives no good answer (${code}). Check its wiring` : messageOf(error) };
    },
  );
}
