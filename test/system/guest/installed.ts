// The installed service, as its owner would look at it.
import { writeFileSync } from "node:fs";
import { sh, until } from "./board.ts";

export const CONFIG = "/etc/homewire/homewire.ini";

export const property = (name) => sh(`systemctl show --value -p ${name} homewire`);

export function configFile(name, text) {
  writeFileSync(`/job/${name}`, text);
  return `/job/${name}`;
}

/** Returns a reader of the service's log from now on. It takes options of journalctl. */
export function logFromNow() {
  const cursor = sh("journalctl --sync; journalctl -q -n 0 --show-cursor").replace("-- cursor: ", "");
  return (options = "") =>
    sh(`journalctl --sync; journalctl -q -u homewire -o cat --after-cursor '${cursor}' ${options}`);
}

/** Does something that should end the process, and waits for systemd to bring up another. */
export async function untilRestartedBy(act) {
  const before = property("InvocationID");
  await act(property("MainPID"));
  await until("it has restarted", () => property("InvocationID") !== before && property("ActiveState") === "active");
}
