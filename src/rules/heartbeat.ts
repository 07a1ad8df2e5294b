import { defineKind } from "../engine/kind.ts";
import type { Turn } from "../engine/machine.ts";
import { required } from "../engine/options.ts";
import { reference } from "../values/names.ts";
import { isPin, type Pin, pin } from "../values/pin.ts";
import { NEVER, SECOND } from "../values/quantities.ts";
import { parseValue, refusing, scalar, type ValueType } from "../values/value-type.ts";

const output = reference("light", "relay");

export const heartbeatLed: ValueType<Pin | string> = {
  ...scalar<Pin | string>({
    name: "pin, light or relay",
    expected: "a pin, or the id of a light",
    json: { anyOf: [{ type: "string" }, { type: "integer", minimum: 0 }] },
    parse: refusing((text) =>
      /^(gpio|bcm|board|wpi|.+:)? ?\d+$/i.test(text) ? parseValue(pin, text) : parseValue(output, text),
    ),
  }),
  refersTo: output.refersTo,
};

/** It has no section of its own: the config reader makes one of `[service] heartbeat`. */
export const heartbeat = defineKind({
  name: "heartbeat",
  role: "rule",
  summary: "Blinks while the engine runs.",
  options: { led: required(heartbeatLed, "The LED.") },
  outputs: ({ led }) => (isPin(led) ? [{ pin: led, activeLow: false, stop: "off" }] : []),
  machine({ options: { led } }) {
    function show(isLit: boolean, turn: Turn): boolean {
      if (isPin(led)) turn.drive(0, Number(isLit), NEVER);
      else turn.command(led, { name: isLit ? "on" : "off", isRoutine: true });
      turn.setTimer("beat", turn.now + SECOND);
      return isLit;
    }
    return { start: (_boot, turn): boolean => show(true, turn), step: (isLit, _input, turn) => show(!isLit, turn) };
  },
});
