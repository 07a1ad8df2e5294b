import { loadAddon } from "../hardware/linux/addon.ts";
import { HousePort } from "../hardware/linux/house-port.ts";
import { HardwareError } from "../hardware/port.ts";
import { restoreStopLevels } from "../hardware/stop-levels.ts";
import { StopRecord } from "../service/stop-record.ts";
import { messageOf } from "../text/errors.ts";
import { count } from "../text/words.ts";
import { complain, EXIT } from "./terminal.ts";

/** The stop hook. After a clean stop there is no record, and nothing to do. */
export async function stopOutputs({ runtimeDir }: { readonly runtimeDir: string }): Promise<number> {
  const record = new StopRecord(runtimeDir);
  const held = record.read();
  if (!held) return EXIT.fine;
  const port = await HousePort.open({ addon: loadAddon(), chips: held.chips });
  const problems: string[] = [];
  try {
    restoreStopLevels(port, held.levels);
  } catch (error) {
    problems.push(messageOf(error));
  }
  problems.push(...((await port.flush()) ?? []));
  port.close();
  if (problems.length > 0) throw new HardwareError(...problems);
  record.remove();
  complain("warning", `homewire did not stop cleanly. Set the stop levels of ${count(held.levels.length, "output")}`);
  return EXIT.fine;
}
