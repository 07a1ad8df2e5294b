import { defaulted, type OptionSet, optional, type ValuesOf } from "../engine/options.ts";
import { choice, text } from "../values/keywords.ts";
import { name } from "../values/names.ts";
import { list } from "../values/value-type.ts";

/** The sections that are no things. Every Kind is a SectionType too. */
export interface SectionType<Options extends OptionSet = OptionSet> {
  readonly name: string;
  readonly summary: string;
  readonly options: Options;
}

export const serviceSection = {
  name: "service",
  summary: "The service as a whole.",
  options: {
    name: optional(name, "The board's name, shown by `systemctl status`."),
    chip: optional(text("chip label"), "The chip that plain pin numbers mean. A Raspberry Pi's is found without it."),
  },
} satisfies SectionType;

export const LOG_LEVELS = ["debug", "info", "notice", "warning", "error"] as const;
export const LOG_FORMATS = ["text", "json"] as const;

export const logSection = {
  name: "log",
  summary: "The log. It goes to standard output, which under systemd is the journal.",
  options: {
    level: defaulted(choice(...LOG_LEVELS), "info", "`info` shows changes of state, and `debug` adds events."),
    format: defaulted(choice(...LOG_FORMATS), "text", "Readable lines, or one JSON object a line."),
    colour: defaulted(choice("auto", "on", "off"), "auto", "`auto` colours a terminal unless `NO_COLOR` is set."),
    file: optional(
      text("path"),
      "A file that gets the lines too. The installed service may write in /var/log/homewire.",
    ),
    redact: optional(list(name), "Fields to blank out, besides `code`, `token` and `password`, which always are."),
  },
} satisfies SectionType;

export const chipSection = {
  name: "chip",
  summary: "A further GPIO or PWM chip, whose pins and channels are written `NAME:3`. Give one of the two keys.",
  options: {
    label: optional(text("chip label"), "The GPIO chip's label, as `gpiodetect` shows it."),
    device: optional(text("device name"), "Its device in sysfs, such as `1-0040` for address 0x40 on I²C bus 1."),
  },
} satisfies SectionType;

/** The sections that have no name. */
export const SINGLETONS: readonly SectionType[] = [serviceSection, logSection];

export type LogSettings = ValuesOf<typeof logSection.options>;
