import "./lean-v8.ts";
import { Command, CommanderError, Option } from "commander";
import { LOG_FORMATS, LOG_LEVELS } from "../config/settings.ts";
import { RESULTS } from "../engine/decision.ts";
import { packageVersion } from "../package.ts";
import { BadInput, messageOf } from "../text/errors.ts";
import { audit } from "./audit.ts";
import { check } from "./check.ts";
import { importConfig } from "./import.ts";
import { INSTALLED_CONFIG } from "./installed.ts";
import { run } from "./run.ts";
import { schema } from "./schema.ts";
import { simulate } from "./simulate.ts";
import { stage } from "./stage.ts";
import { stopOutputs } from "./stop-outputs.ts";
import { complain, EXIT } from "./terminal.ts";
import { addToken, listTokens, removeTokens } from "./token.ts";

const CONFIG_HELP = "an INI or JSON config, or a file of DIYAC or raspi-gpio-lightswitch";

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

const token = program.command("token").description("add, remove and list the cards and codes that open doors");

function tokenCommand(name: string, description: string): Command {
  return token
    .command(name)
    .description(description)
    .option("--config <config>", "the config that names the token file", INSTALLED_CONFIG)
    .option("--file <file>", "the token file itself");
}

function withCredential(command: Command): Command {
  return command
    .addOption(new Option("--card <card>", "hex digits, or FACILITY:NUMBER").conflicts("code"))
    .option("--code [code]", "without a value it is asked for, which keeps it out of the shell's history");
}

withCredential(tokenCommand("add", "add a card or a code").argument("<user>"))
  .option("--plain", "store the code as it is, and not as a hash")
  .option("--doors <doors>", "only these, separated by commas")
  .option("--hours <hours>", 'only then, such as "Mon-Fri 08:00-18:00"')
  .option("--from <date>", "not before this date or time")
  .option("--until <date>", "not after this date or time")
  .option("--uses <count>", "only this many times")
  .option("--duress", "it opens as usual, and raises a silent alert")
  .option("--no-disarm", "it may not disarm an alarm, and is denied while one is armed")
  .action(exitingWith(addToken));

withCredential(tokenCommand("remove", "remove a user's tokens, or one card or code").argument("[user]"))
  .addOption(new Option("--type <type>", "only tokens of this type").choices(["card", "code"]))
  .action(exitingWith(removeTokens));

tokenCommand("list", "list the tokens, without their codes")
  .option("--json", "print JSON")
  .action(exitingWith(listTokens));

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
    complain("error", `error: ${error.message}. ${error.fix ?? ""}`.trimEnd());
    process.exitCode = EXIT.badInput;
    return;
  }
  for (const line of messageOf(error).split("\n")) complain("error", line);
  process.exitCode = EXIT.failed;
});
