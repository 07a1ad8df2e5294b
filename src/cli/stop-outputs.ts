import { loadAddon } from "../hardware/linux/addon.ts";
import { LinuxPort } from "../hardware/linux/linux-port.ts";
import { restoreStopLevels } from "../hardware/stop-levels.ts";
import { StopRecord } from "../service/stop-record.ts";
import { count } from "../text/words.ts";
import { complain, EXIT } from "./terminal.ts";

/** The stop hook. After a clean stop there is no record, and nothing to do. */
export function stopOutputs({ runtimeDir }: { readonly runtimeDir: string }): number {
  const record = new StopRecord(runtimeDir);
  const held = record.read();
  if (!held) return EXIT.fine;
  const port = new LinuxPort({ addon: loadAddon(), chips: held.chips });
  try {
    restoreStopLevels(port, held.levels);
  } finally {
    port.close();
  }
  record.remove();
  complain("warning", `homewire did not stop cleanly. Set the stop levels of ${count(held.levels.length, "output")}`);
  return EXIT.fine;
}
