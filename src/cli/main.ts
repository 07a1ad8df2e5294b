import { Command, CommanderError, Option } from "commander";
import { LOG_FORMATS, LOG_LEVELS } from "../config/settings.ts";
import { packageVersion } from "../package.ts";
import { messageOf } from "../text/errors.ts";
import { check } from "./check.ts";
import { importConfig } from "./import.ts";
import { run } from "./run.ts";
import { schema } from "./schema.ts";
import { simulate } from "./simulate.ts";
import { stopOutputs } from "./stop-outputs.ts";
import { complain, EXIT } from "./terminal.ts";

const CONFIG_HELP = "an INI or JSON config, or a raspi-gpio-lightswitch conf file";

function exitingWith<Arguments extends unknown[]>(
  command: (...values: Arguments) => number | Promise<number>,
): (...values: Arguments) => Promise<void> {
  return async (...values) => {
    process.exitCode = await command(...values);
  };
}

function runtimeDirOption(): Option {
  return new Option("--runtime-dir <dir>", "a folder in RAM for the record of stop levels").env("RUNTIME_DIRECTORY");
}

const program = new Command("homewire")
  .description("Wires buttons and sensors to lights and relays, from one config file.")
  .version(packageVersion())
  .showHelpAfterError("Add --help to see the usage.")
  .exitOverride();

program
  .command("run")
  .description("run a config until stopped")
  .argument("<config>", CONFIG_HELP)
  .option("--simulated", "use simulated pins, worked by typing")
  .addOption(new Option("--state-dir <dir>", "where levels are remembered").env("STATE_DIRECTORY"))
  .addOption(runtimeDirOption())
  .addOption(new Option("--log-level <level>", "instead of the config's").choices(LOG_LEVELS))
  .addOption(new Option("--log-format <format>", "instead of the config's").choices(LOG_FORMATS))
  .action(exitingWith(run));

program
  .command("check")
  .description("report every fault and wiring hazard of a config, touching no pin")
  .argument("<config>", CONFIG_HELP)
  .action(exitingWith(check));

program
  .command("simulate")
  .description("test a config against a scenario, in virtual time")
  .argument("<config>", CONFIG_HELP)
  .argument("<scenario>", "a timeline of inputs and expectations")
  .option("--json", "print one JSON object, with pin levels too")
  .action(exitingWith(simulate));

program
  .command("import")
  .description("print the native INI that does the same as another config")
  .argument("<config>", CONFIG_HELP)
  .action(exitingWith(importConfig));

program
  .command("schema")
  .description("print the JSON Schema of configs")
  .option("--markdown", "print the option reference instead")
  .action(exitingWith(schema));

program
  .command("stop-outputs")
  .description("set the stop levels that a crashed service could not; systemd runs this")
  .addOption(runtimeDirOption().default("/run/homewire"))
  .action(exitingWith(stopOutputs));

// A reader that goes away, such as `head` or a restarting journal, is no fault of ours.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => undefined);

program.parseAsync().catch((error: unknown) => {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? EXIT.fine : EXIT.badInput;
    return;
  }
  for (const line of messageOf(error).split("\n")) complain("error", line);
  process.exitCode = EXIT.failed;
});
