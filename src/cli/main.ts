import { Command, CommanderError, Option } from "commander";
import { LOG_FORMATS, LOG_LEVELS } from "../config/settings.ts";
import { RESULTS } from "../engine/decision.ts";
import { packageVersion } from "../package.ts";
import { BadInput, messageOf } from "../text/errors.ts";
import { audit } from "./audit.ts";
import { check } from "./check.ts";
import { defineGpioCommands } from "./commands/gpio.ts";
import { defineLiveCommands } from "./commands/live.ts";
import { CONFIG_HELP, exitingWith } from "./commands/parts.ts";
import { defineTokenCommands } from "./commands/token.ts";
import { defineWebCommands } from "./commands/web.ts";
import { doctor } from "./doctor.ts";
import { importConfig } from "./import.ts";
import { INSTALLED_CONFIG } from "./installed.ts";
import { bashCompletion, manPage } from "./manuals.ts";
import { precompile } from "./precompile.ts";
import { run } from "./run.ts";
import { schema } from "./schema.ts";
import { simulate } from "./simulate.ts";
import { stage } from "./stage.ts";
import { stopOutputs } from "./stop-outputs.ts";
import { complain, EXIT, print } from "./terminal.ts";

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
  .addOption(
    new Option("--web", "with simulated pins, and the web panel even if the config has no [web]").implies({
      simulated: true,
    }),
  )
  .addOption(new Option("--state-dir <dir>", "where levels are remembered").env("STATE_DIRECTORY"))
  .addOption(runtimeDirOption())
  .option("--socket <path>", "where to put the control socket")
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

defineLiveCommands(program);
defineTokenCommands(program);
defineWebCommands(program);
defineGpioCommands(program);

program
  .command("audit")
  .description("show who was let in, and who was not")
  .addOption(new Option("--state-dir <dir>", "where the audit log is").env("STATE_DIRECTORY"))
  .option("--door <door>", "only this door")
  .option("--user <user>", "only this user")
  .addOption(new Option("--result <result>", "only this result").choices(RESULTS))
  .option("--since <time>", "from this date or time, or this long ago, such as 12h")
  .option("--until <time>", "up to and including it")
  .option("--last <count>", "only the latest ones")
  .addOption(new Option("--csv", "print CSV").conflicts("json"))
  .option("--json", "print JSON")
  .action(exitingWith(audit));

program
  .command("doctor")
  .description("check this board against a config, and print the lines that config.txt lacks")
  .argument("[config]", CONFIG_HELP, INSTALLED_CONFIG)
  .action(exitingWith(doctor));

program.command("man", { hidden: true }).action(() => print(manPage(program)));
program.command("completion", { hidden: true }).action(() => print(bashCompletion(program)));
program.command("precompile", { hidden: true }).action(exitingWith(precompile));
program.command("stage", { hidden: true }).argument("<config>").argument("<target>").action(exitingWith(stage));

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
  if (error instanceof BadInput) {
    const lines = `${error.message.replace(/\.$/, "")}. ${error.fix ?? ""}`.trimEnd().split("\n");
    for (const line of lines) complain("error", lines.length > 1 ? line : `error: ${line}`);
    process.exitCode = EXIT.badInput;
    return;
  }
  for (const line of messageOf(error).split("\n")) complain("error", line);
  process.exitCode = EXIT.failed;
});
