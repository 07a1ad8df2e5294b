import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const BUNDLE = "dist/homewire.cjs";
export const ADDON = `dist/addon-${process.arch}.node`;
