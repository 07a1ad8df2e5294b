// What it takes to compile the addon for another machine. The keys are those of process.arch.

/** @typedef {{ debian: string, triplet: string, flags: readonly string[] }} Architecture */

// 32-bit Raspberry Pi OS also runs on ARMv6, while Debian's start files are ARMv7 code. Without them nothing
// would tidy up after an unloaded addon, so it is never unloaded.
const ARMV6 = ["-march=armv6kz+fp", "-marm", "-nostartfiles", "-Wl,-z,nodelete", "../scripts/build/no-start-files.cpp"];

/** @type {Record<string, Architecture>} */
export const ARCHITECTURES = {
  x64: { debian: "amd64", triplet: "x86_64-linux-gnu", flags: [] },
  arm64: { debian: "arm64", triplet: "aarch64-linux-gnu", flags: [] },
  arm: { debian: "armhf", triplet: "arm-linux-gnueabihf", flags: ARMV6 },
};

/** @param {string} arch @returns {Architecture} */
export function architecture(arch) {
  const found = ARCHITECTURES[arch];
  if (!found) throw new Error(`there is no cross build for ${arch}`);
  return found;
}

/** @param {string} arch @returns {{ command: string, aptPackage: string, flags: readonly string[] }} */
export function compilerFor(arch) {
  if (arch === process.arch) return { command: process.env.CXX || "c++", aptPackage: "g++", flags: [] };
  const { triplet, flags } = architecture(arch);
  return { command: `${triplet}-g++`, aptPackage: `g++-${triplet.replace("_", "-")}`, flags };
}
