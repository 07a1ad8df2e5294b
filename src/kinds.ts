import type { Kind } from "./engine/kind.ts";
import { button } from "./inputs/button.ts";
import { contact } from "./inputs/contact.ts";
import { motion } from "./inputs/motion.ts";
import { cardFormat } from "./inputs/wiegand/card-format.ts";
import { wiegand } from "./inputs/wiegand/index.ts";
import { buzzer } from "./outputs/buzzer.ts";
import { light } from "./outputs/light/index.ts";
import { relay } from "./outputs/relay.ts";
import { strike } from "./outputs/strike.ts";
import { access } from "./rules/access/index.ts";
import { door } from "./rules/door/index.ts";
import { doorbell } from "./rules/doorbell.ts";
import { lightswitch } from "./rules/lightswitch/index.ts";

/** Every kind that a config can use. */
export const KINDS: readonly Kind[] = [
  button,
  contact,
  motion,
  wiegand,
  cardFormat,
  light,
  relay,
  strike,
  buzzer,
  lightswitch,
  door,
  doorbell,
  access,
];
