import type { Kind } from "./engine/kind.ts";
import { button } from "./inputs/button.ts";
import { contact } from "./inputs/contact.ts";
import { encoder } from "./inputs/encoder.ts";
import { keypad } from "./inputs/keypad/index.ts";
import { motion } from "./inputs/motion.ts";
import { remote } from "./inputs/remote/index.ts";
import { sensor } from "./inputs/sensor/index.ts";
import { cardFormat } from "./inputs/wiegand/card-format.ts";
import { wiegand } from "./inputs/wiegand/index.ts";
import { analog } from "./outputs/analog.ts";
import { buzzer } from "./outputs/buzzer.ts";
import { display } from "./outputs/display/index.ts";
import { fan } from "./outputs/fan/index.ts";
import { light } from "./outputs/light/index.ts";
import { relay } from "./outputs/relay.ts";
import { rgbLight } from "./outputs/rgb-light/index.ts";
import { servo } from "./outputs/servo.ts";
import { strike } from "./outputs/strike.ts";
import { webhook } from "./outputs/webhook/index.ts";
import { access } from "./rules/access/index.ts";
import { alarm } from "./rules/alarm/index.ts";
import { cover } from "./rules/cover/index.ts";
import { dimmer } from "./rules/dimmer.ts";
import { door } from "./rules/door/index.ts";
import { doorbell } from "./rules/doorbell.ts";
import { follow } from "./rules/follow.ts";
import { lightswitch } from "./rules/lightswitch/index.ts";
import { motionLight } from "./rules/motion-light/index.ts";
import { schedule } from "./rules/schedule.ts";
import { thermostat } from "./rules/thermostat/index.ts";
import { when } from "./rules/when/index.ts";

/** Every kind that a config can use. */
export const KINDS: readonly Kind[] = [
  button,
  contact,
  motion,
  wiegand,
  cardFormat,
  keypad,
  encoder,
  sensor,
  remote,
  light,
  rgbLight,
  relay,
  strike,
  buzzer,
  servo,
  analog,
  display,
  fan,
  webhook,
  lightswitch,
  dimmer,
  door,
  doorbell,
  access,
  alarm,
  motionLight,
  thermostat,
  cover,
  schedule,
  follow,
  when,
];
