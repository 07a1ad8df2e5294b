import { type Command, Option } from "commander";
import { blink, detect, monitor, pwm, read, readAll, toggle, wait, write } from "../gpio.ts";
import { exitingWith } from "./parts.ts";

export function defineGpioCommands(program: Command): void {
  const gpio = program.command("gpio").description("try wiring before there is a config");
  const onChip = (name: string, description: string): Command =>
    gpio.command(name).description(description).option("--chip <label>", "instead of a Raspberry Pi's header");
  const onPin = (name: string, description: string): Command =>
    onChip(name, description).argument("<pin>", "such as GPIO17, BOARD11 or WPI0");
  const lasting = (name: string, description: string): Command =>
    onPin(name, description).option("--for <time>", "end after this long");
  const pull = (): Option => new Option("--pull <pull>", "the internal resistor").choices(["up", "down", "none"]);

  gpio.command("detect").description("list the GPIO and PWM chips").action(exitingWith(detect));
  onChip("readall", "draw the header, with each pin's level or holder").action(exitingWith(readAll));
  onPin("read", "print a pin's level").addOption(pull()).action(exitingWith(read));
  lasting("write", "set a pin's level; with --for, the other level follows")
    .argument("<level>", "high or low")
    .action(exitingWith(write));
  lasting("toggle", "give a pin its other level").action(exitingWith(toggle));
  lasting("blink", "switch a pin on and off")
    .option("--every <time>", "the time between switchings", "500ms")
    .action(exitingWith(blink));
  lasting("pwm", "give a pin a duty")
    .argument("<duty>", "such as 25%")
    .option("--frequency <frequency>", "of the PWM", "200Hz")
    .action(exitingWith(pwm));
  lasting("wait", "wait for an edge")
    .argument("[edge]", "rising, falling or both", "both")
    .addOption(pull().default("up"))
    .action(exitingWith(wait));
  lasting("monitor", "measure a switch's bounce, and suggest a debounce")
    .addOption(pull().default("up"))
    .option("--count <count>", "end after this many movements")
    .action(exitingWith(monitor));
}
