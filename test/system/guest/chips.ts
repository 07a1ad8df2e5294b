// The chips of test/system/parts, as a test sees them.
import { readFileSync, writeFileSync } from "node:fs";
import { read, sh } from "./board.ts";

const PARAMETERS = "/sys/module/parts/parameters";

export const look = (name) => read(`${PARAMETERS}/${name}`);
export const put = (name, value) => writeFileSync(`${PARAMETERS}/${name}`, String(value));
export const bitOf = (name, line) => (Number(look(name)) >> line) & 1;
export const displayRows = () => [1, 2].map((row) => readFileSync(`${PARAMETERS}/row${row}`, "latin1").trimEnd());

export function setOutside(name, line, high) {
  put(name, (Number(look(name)) & ~(1 << line)) | (Number(high) << line));
}

function fill(address, start, bytes) {
  sh(`i2ctransfer -y 1 w${bytes.length + 1}@${address} ${start} ${bytes.join(" ")}`);
}

const littleEndian = (...words) => words.flatMap((word) => [word & 0xff, (word >> 8) & 0xff]);
const bigEndian = (...words) => words.flatMap((word) => littleEndian(word).reverse());

/** The worked example of the BMP280's data sheet: 25.08 °C and 1006.53 hPa. */
function fillBme280() {
  fill(0x76, 0xd0, [0x60]);
  fill(0x76, 0x88, littleEndian(27504, 26435, -1000, 36477, -10685, 3024, 2855, 140, -7, 15500, -14600, 6000));
  fill(0x76, 0xf7, [0x65, 0x5a, 0xc0, 0x7e, 0xed, 0x00]);
}

/** The calibration of the BMP180's data sheet, and the reading that it works out as 15.0 °C. */
function fillBmp180() {
  fill(0x77, 0xd0, [0x55]);
  fill(0x77, 0xaa, bigEndian(408, -72, -14383, 32741, 32757, 23153, 6190, 4, -32768, -8711, 2868));
  fill(0x77, 0xf6, bigEndian(27898));
}

export function addChips() {
  sh("insmod /job/parts/parts.ko");
  fillBme280();
  fillBmp180();
  const chips = {
    mcp23017: 0x20,
    pcf8574: 0x21,
    pca9554: 0x22,
    bh1750: 0x23,
    mcp4725: 0x60,
    bme280: 0x76,
    bmp180: 0x77,
  };
  for (const chip of Object.entries(chips)) sh(`echo ${chip.join(" ")} >/sys/bus/i2c/devices/i2c-1/new_device`);
}
