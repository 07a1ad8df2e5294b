import { Option } from "commander";
import { defaultSocket } from "../../control/protocol.ts";

export const CONFIG_HELP = "an INI or JSON config, or a file of DIYAC or raspi-gpio-lightswitch";

export function exitingWith<Arguments extends unknown[]>(
  command: (...values: Arguments) => number | Promise<number>,
): (...values: Arguments) => Promise<void> {
  return async (...values) => {
    process.exitCode = await command(...values);
  };
}

export function socketOption(): Option {
  return new Option("--socket <path>", "the service's control socket").default(defaultSocket(), "the running one");
}
