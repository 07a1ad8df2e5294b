import type { Kind } from "../engine/kind.ts";
import * as kinds from "../kinds.ts";

const ROLES = ["input", "output", "rule"];
const rankOf = ({ role, name }: Kind): string => `${ROLES.indexOf(role)} ${name}`;

/** By role, and then by name. */
export const KINDS: readonly Kind[] = Object.values<Kind>(kinds).sort((a, b) => (rankOf(a) < rankOf(b) ? -1 : 1));
