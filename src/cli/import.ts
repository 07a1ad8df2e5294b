import { basename } from "node:path";
import { writeIni } from "../config/formats/ini.ts";
import { printable } from "../text/words.ts";
import { EXIT, loadConfigAloud, print } from "./terminal.ts";

export function importConfig(path: string): number {
  const config = loadConfigAloud(path);
  if (!config) return EXIT.badInput;
  print(`# Imported from ${printable(basename(path))}`, "", writeIni(config.document).trimEnd());
  return EXIT.fine;
}
