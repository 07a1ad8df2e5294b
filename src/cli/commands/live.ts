import type { Command } from "commander";
import { doCommand, record, reload, status, watch, why } from "../live.ts";
import { pinout } from "../pinout.ts";
import { CONFIG_HELP, exitingWith, socketOption } from "./parts.ts";

export function defineLiveCommands(program: Command): void {
  const command = (name: string, description: string): Command =>
    program.command(name).description(description).addOption(socketOption());

  command("status", "show each thing's state, and since when")
    .option("--json", "print JSON")
    .action(exitingWith(status));
  command("watch", "show changes and events as they happen")
    .option("--json", "print one JSON object a line")
    .action(exitingWith(watch));
  command("do", "give a thing a command")
    .argument("<id>", "such as light.hall")
    .argument("<command...>", "such as toggle, or set 40%")
    .action(exitingWith(doCommand));
  command("why", "show the causes of a thing's state, and the latest refusals")
    .argument("<id>")
    .option("--json", "print JSON")
    .action(exitingWith(why));
  command("record", "write the last minutes as a scenario that simulate replays")
    .argument("[file]", "by default standard output")
    .option("--last <time>", "how far back it reaches at least, if that much is kept", "10m")
    .action(exitingWith(record));
  command("reload", "apply the config and the tokens as they now are, without a restart").action(exitingWith(reload));
  command("pinout", "draw the 40-pin header, with what is wired where")
    .argument("[config]", CONFIG_HELP)
    .action(exitingWith(pinout));
}
