import { Argument, type Command } from "commander";
import { INSTALLED_CONFIG, INSTALLED_STATE } from "../installed.ts";
import { exitingWith } from "./parts.ts";

/** Loaded on demand, since they bring in node:crypto. */
const commands = (): Promise<typeof import("../web.ts")> => import("../web.ts");

export function defineWebCommands(program: Command): void {
  const web = program.command("web").description("set who may use the web panel and its API");

  function webCommand(name: string, description: string): Command {
    return web
      .command(name)
      .description(description)
      .option("--config <config>", "the config with [web]", INSTALLED_CONFIG);
  }

  webCommand("password", "set the panel's password, which ends all logins").action(
    exitingWith(async (options) => (await commands()).setPassword(options)),
  );
  webCommand("add-bearer", "make a token for a script, and print it once")
    .argument("<name>")
    .option("--read-only", "it may read states, events and metrics, and nothing else")
    .action(exitingWith(async (name, options) => (await commands()).addBearer(name, options)));
  webCommand("remove-bearer", "revoke a script's token")
    .argument("<name>")
    .action(exitingWith(async (name, options) => (await commands()).removeBearer(name, options)));
  webCommand("list", "show whether there is a password, and the names of the scripts' tokens").action(
    exitingWith(async (options) => (await commands()).listCredentials(options)),
  );
  webCommand("token-edits", "let the installed service edit the door's cards and codes, or take that back")
    .addArgument(new Argument("<choice>").choices(["on", "off"]))
    .option("--state-dir <dir>", "the service's state folder", INSTALLED_STATE)
    .action(exitingWith(async (choice, options) => (await import("../token-edits.ts")).setTokenEdits(choice, options)));
}
