import { configJsonSchema } from "../config/json-schema.ts";
import { optionReference } from "../config/option-reference.ts";
import { EXIT, print } from "./terminal.ts";

export function schema({ markdown }: { readonly markdown?: boolean }): number {
  print(markdown ? optionReference().trimEnd() : JSON.stringify(configJsonSchema(), undefined, 2));
  return EXIT.fine;
}
