import type { Kind } from "./engine/kind.ts";
import { button } from "./inputs/button.ts";
import { contact } from "./inputs/contact.ts";
import { motion } from "./inputs/motion.ts";
import { light } from "./outputs/light/index.ts";
import { relay } from "./outputs/relay.ts";
import { lightswitch } from "./rules/lightswitch/index.ts";

/** Every kind that a config can use. */
export const KINDS: readonly Kind[] = [button, contact, motion, light, relay, lightswitch];
