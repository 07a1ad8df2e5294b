import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const COMMAND = "dist/homewire.cjs";
export const BUNDLE = "dist/main.cjs";
export const addonPath = (/** @type {string} */ arch) => `dist/addon-${arch}.node`;
export const ADDON = addonPath(process.arch);
/** What only some configs need, kept out of the bundle so that the others never pay for it. */
export const PARTS = "dist/parts";
