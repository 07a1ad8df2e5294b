// The installed service, as its owner would look at it.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { sh, until } from "./board.ts";

export const CONFIG = "/etc/homewire/homewire.ini";

export const property = (name) => sh(`systemctl show --value -p ${name} homewire`);

export function mainPid() {
  const pid = Number(property("MainPID"));
  assert.ok(pid > 0, "the service is running");
  return pid;
}

export function configFile(name, text) {
  writeFileSync(`/job/${name}`, text);
  return `/job/${name}`;
}

/** Returns a reader of the service's log from now on. It takes options of journalctl. */
export function logFromNow() {
  // With a filter, systemd 252's --after-cursor skips a line. So --cursor is used, on a line that is not the service's.
  const mark = "echo mark | systemd-cat -t test; journalctl --sync; journalctl -q -t test -n 1 --show-cursor";
  const cursor = sh(mark).split("-- cursor: ")[1];
  return (options = "") => sh(`journalctl --sync; journalctl -q -u homewire -o cat --cursor '${cursor}' ${options}`);
}

/** Does something that should end the process, and waits for systemd to bring up another. */
export async function untilRestartedBy(act) {
  const before = property("InvocationID");
  await act(mainPid());
  await until("it has restarted", () => property("InvocationID") !== before && property("ActiveState") === "active");
}

const STALLER = `
process.on("SIGURG", () => { for (const end = performance.now() + 300; performance.now() < end; ); });
process.on("SIGXCPU", () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0));
`;

/** For one test, SIGURG makes the service's event loop spin for 300 ms, and SIGXCPU hangs it for good. */
export function useStaller(context) {
  const folder = "/etc/systemd/system/homewire.service.d";
  writeFileSync("/opt/staller.cjs", STALLER);
  sh(`mkdir ${folder}; printf '[Service]\\nEnvironment=NODE_OPTIONS=--require=/opt/staller.cjs\\n' >${folder}/staller.conf
    systemctl daemon-reload; systemctl restart homewire`);
  context.after(() => sh(`rm -r ${folder}; systemctl daemon-reload`));
}
