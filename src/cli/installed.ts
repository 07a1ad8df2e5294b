import { join } from "node:path";

/** Where the installed service keeps things. The unit and scripts/lib/common.sh name the same. */
export const INSTALLED_FOLDER = "/etc/homewire";
export const INSTALLED_CONFIG: string = join(INSTALLED_FOLDER, "homewire.ini");
export const INSTALLED_STATE = "/var/lib/homewire";
export const INSTALLED_LOGS = "/var/log/homewire";
