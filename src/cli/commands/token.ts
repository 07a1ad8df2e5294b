import { type Command, Option } from "commander";
import { enrol } from "../enrol.ts";
import { INSTALLED_CONFIG } from "../installed.ts";
import { addToken, listTokens, removeTokens } from "../token.ts";
import { exitingWith, socketOption } from "./parts.ts";

function withCredential(command: Command): Command {
  return command
    .addOption(new Option("--card <card>", "hex digits, or FACILITY:NUMBER").conflicts("code"))
    .option("--code [code]", "without a value it is asked for, which keeps it out of the shell's history");
}

function withLimits(command: Command): Command {
  return command
    .option("--doors <doors>", "only these, separated by commas")
    .option("--hours <hours>", 'only then, such as "Mon-Fri 08:00-18:00"')
    .option("--from <date>", "not before this date or time")
    .option("--until <date>", "not after this date or time")
    .option("--uses <count>", "only this many times")
    .option("--duress", "it opens as usual, and raises a silent alert")
    .option("--no-disarm", "it may not disarm an alarm, and is denied while one is armed");
}

export function defineTokenCommands(program: Command): void {
  const token = program.command("token").description("add, remove and list the cards and codes that open doors");

  function tokenCommand(name: string, description: string): Command {
    return token
      .command(name)
      .description(description)
      .option("--config <config>", "the config that names the token file", INSTALLED_CONFIG)
      .option("--file <file>", "the token file itself")
      .addOption(socketOption());
  }

  withLimits(withCredential(tokenCommand("add", "add a card or a code").argument("<user>")))
    .option("--plain", "store the code as it is, and not as a hash")
    .action(exitingWith(addToken));

  withLimits(tokenCommand("enrol", "add the next card that is shown to a reader").alias("enroll").argument("<user>"))
    .option("--wait <time>", "how long to wait for it", "60s")
    .action(exitingWith(enrol));

  withCredential(tokenCommand("remove", "remove a user's tokens, or one card or code").argument("[user]"))
    .addOption(new Option("--type <type>", "only tokens of this type").choices(["card", "code"]))
    .action(exitingWith(removeTokens));

  tokenCommand("list", "list the tokens, without their codes")
    .option("--json", "print JSON")
    .action(exitingWith(listTokens));
}
