import * as z from "zod/mini";
import type { Option } from "../engine/options.ts";
import { NAMED_SECTIONS, SINGLETONS } from "./sections.ts";
import type { SectionType } from "./settings.ts";

function optionSchema({ type, description, required, default: written }: Option<unknown>): z.ZodMiniType {
  // Where JSON has a number, the default is shown as one.
  const fallback = written !== undefined && /^[\d.]+$/.test(written) ? Number(written) : written;
  const schema = required ? z.nonoptional(type.schema()) : z.optional(type.schema());
  return schema.check(z.meta({ description, ...(fallback === undefined ? {} : { default: fallback }) }));
}

function sectionSchema({ options, summary }: SectionType): z.ZodMiniType {
  const shape = Object.entries(options).map(([key, option]) => [key, optionSchema(option)]);
  return z.strictObject(Object.fromEntries(shape)).check(z.describe(summary));
}

/** For editors. It knows the usual spelling of each value, and nothing of the checks between sections. */
export function configJsonSchema(): object {
  const root = z.strictObject({
    $schema: z.optional(z.string()),
    ...Object.fromEntries([
      ...SINGLETONS.map((type) => [type.name, z.optional(sectionSchema(type))]),
      ...NAMED_SECTIONS.map((type) => [type.name, z.optional(z.record(z.string(), sectionSchema(type)))]),
    ]),
  });
  return z.toJSONSchema(root.check(z.meta({ title: "homewire config" })), {
    io: "input",
    target: "draft-7",
    // zod drops the default of a value that it transforms, but ours are written as a user would write them.
    override({ zodSchema, jsonSchema }) {
      const fallback = z.globalRegistry.get(zodSchema)?.default;
      if (fallback !== undefined) jsonSchema.default = fallback;
    },
  });
}
