import type { Machine, Turn } from "../engine/machine.ts";
import type { Fraction } from "../values/quantities.ts";
import {
  deadlineOf,
  driveUntil,
  firstPower,
  OFF,
  type OutputCommand,
  type Power,
  type PowerOptions,
  pulseLength,
  reportDeadline,
  statusOfPower,
  switchOn,
  wantsOn,
} from "./power.ts";

/** An output that is on or off and remembers nothing. */
export function switchMachine(options: PowerOptions, onDuty: Fraction): Machine<Power, OutputCommand, never> {
  function settle(power: Power, turn: Turn): Power {
    driveUntil(power.on ? onDuty : 0, deadlineOf(power), turn);
    return power;
  }

  return {
    start: ({ previous }, turn) => settle(firstPower(options, undefined, previous, turn.now), turn),
    step(power, input, turn) {
      if (input.type === "command" && wantsOn(input.command, power.on)) {
        return settle(switchOn(power, pulseLength(input.command), options, turn.now), turn);
      }
      if (input.type === "timer") reportDeadline(power, options, turn);
      return settle(OFF, turn);
    },
    status: statusOfPower,
  };
}
