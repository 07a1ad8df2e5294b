import { timezone } from "../calendar/local-time.ts";
import { defaulted, type OptionSet, optional, type ValuesOf } from "../engine/options.ts";
import { heartbeatLed } from "../rules/heartbeat.ts";
import { hostAndPort } from "../values/address.ts";
import { choice, text, yesOrNo } from "../values/keywords.ts";
import { name } from "../values/names.ts";
import { degrees, duration, MILLISECOND, SECOND } from "../values/quantities.ts";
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
    timezone: optional(timezone, "For schedules, conditions and tokens. By default the system's."),
    latitude: optional(degrees(90), "For sunrise and sunset. North is positive."),
    longitude: optional(degrees(180), "East is positive."),
    clock: defaulted(
      choice("auto", "trusted"),
      "auto",
      "`auto` believes the time once it has been synchronised. `trusted` always does, for a board with a clock chip.",
    ),
    heartbeat: optional(heartbeatLed, "An LED that is on for a second and off for a second, while the service runs."),
  },
} satisfies SectionType;

export const LOG_LEVELS = ["debug", "info", "notice", "warning", "error", "none"] as const;
export const LOG_FORMATS = ["text", "json", "diyac"] as const;

export const logSection = {
  name: "log",
  summary: "The log. It goes to standard output, which under systemd is the journal.",
  options: {
    level: defaulted(choice(...LOG_LEVELS), "info", "`info` shows changes of state, and `debug` adds events."),
    format: defaulted(
      choice(...LOG_FORMATS),
      "text",
      "Readable lines, one JSON object a line, or DIYAC's lines and messages.",
    ),
    colour: defaulted(choice("auto", "on", "off"), "auto", "`auto` colours a terminal unless `NO_COLOR` is set."),
    file: optional(
      text("path"),
      "A file that gets the lines too. The installed service may write in /var/log/homewire.",
    ),
    redact: optional(list(name), "Fields to blank out, such as `user`, or `token` for the numbers of unknown cards."),
    journal_level: optional(choice(...LOG_LEVELS), "Replaces `level` under systemd."),
    file_level: optional(choice(...LOG_LEVELS), "Replaces `level` for the file."),
    file_redact: optional(list(name), "Further fields to blank out in the file."),
    display_redact: optional(list(name), "Further fields to blank out on standard output, outside systemd."),
  },
} satisfies SectionType;

export const chipSection = {
  name: "chip",
  summary:
    "A further chip, or another Pi, whose pins and channels are written `NAME:3`. Give one of the first three keys.",
  options: {
    label: optional(text("chip label"), "The GPIO chip's label, as `gpiodetect` shows it."),
    device: optional(text("device name"), "Its device in sysfs, such as `1-0040` for address 0x40 on I²C bus 1."),
    pigpiod: optional(hostAndPort(8888), "Another Pi's pigpiod. The port is 8888 unless it is given."),
    bus: optional(yesOrNo, "Whether it is on I²C, SPI or USB. By default its label or device tells."),
    poll: optional(
      duration(MILLISECOND, SECOND),
      "The time between reads of inputs that have no interrupt. By default 20ms.",
    ),
    lag: optional(
      duration(0, SECOND),
      "How long pigpiod's edges are held back, to even out the network. By default 60ms.",
    ),
  },
} satisfies SectionType;

export type ServiceSettings = ValuesOf<typeof serviceSection.options>;
export type LogSettings = ValuesOf<typeof logSection.options>;
