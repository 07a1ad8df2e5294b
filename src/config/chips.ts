import { type House, inputsOf, outputsOf, type Thing } from "../engine/kind.ts";
import { type Chips, isExpander, isOnBus, type NamedChip } from "../hardware/port.ts";
import { interlocksOf } from "../outputs/relay.ts";
import { strike } from "../outputs/strike.ts";
import { alarmOptions } from "../rules/alarm/options.ts";
import { doorOptions } from "../rules/door/options.ts";
import { thermostatOptions } from "../rules/thermostat/options.ts";
import type { Report, Severity } from "../text/report.ts";
import { LAST_HEADER_LINE } from "../values/header.ts";
import { formatPin, type Pin } from "../values/pin.ts";
import { formatDuration, formatFrequency, SECOND } from "../values/quantities.ts";
import type { PinUse } from "./pins.ts";
import { type ParsedSection, valuesOf } from "./sections.ts";
import { chipSection } from "./settings.ts";

/** The `[chip.NAME]` sections, and what chips on a bus or on the network cannot do. */

/** By then, a write has been made or its chip has become unavailable. */
const LONGEST_BUS_LAG = SECOND;
const PCA9685_HERTZ = { least: 24, most: 1526 };

type Tell = (severity: Severity, problem: string, fix: string) => void;

export function namedChips(sections: readonly ParsedSection[], report: Report): NamedChip[] {
  const daemons = new Map<string, string>();
  return sections
    .filter(({ type }) => type === chipSection)
    .map((section) => {
      const { id, lineOf, isSound } = section;
      const chip = { name: section.name, ...valuesOf(chipSection, section) };
      const { label, device, pigpiod } = chip;
      if (isSound && [label, device, pigpiod].filter(Boolean).length !== 1)
        report.error(lineOf("device"), `${id} needs one of label, device and pigpiod`, "Give exactly one.");
      for (const key of pigpiod ? (["bus", "poll"] as const) : (["lag"] as const)) {
        if (isSound && chip[key] !== undefined)
          report.warning(lineOf(key), `${id}: ${key} does nothing here`, "Remove it.");
      }
      const twin = pigpiod && daemons.get(JSON.stringify(pigpiod));
      if (twin) report.error(lineOf("pigpiod"), `${id} is the same pigpiod as ${twin}`, "Merge the two.");
      daemons.set(JSON.stringify(pigpiod), id);
      return chip;
    });
}

export function checkChipUses(house: House, chips: Chips, uses: ReadonlyMap<string, PinUse>, report: Report): void {
  const far = new Map(chips.named.filter((chip) => chip.pigpiod || isOnBus(chip)).map((chip) => [chip.name, chip]));
  const farChipOf = (pin: Pin | undefined): NamedChip | undefined => far.get(pin?.chip ?? "");
  const firstWaves = new Map<NamedChip, { readonly id: string; readonly hertz: number }>();

  for (const thing of far.size > 0 ? house.things : []) {
    const told = new Set<string>();
    const tellerFor =
      (pin: Pin): Tell =>
      (severity, problem, fix) => {
        if (!told.has(fix)) report[severity](uses.get(formatPin(pin))?.line, `${thing.id}: ${problem}`, fix);
        told.add(fix);
      };
    for (const { pin } of inputsOf(thing)) {
      const chip = farChipOf(pin);
      if (chip) checkInput(thing, pin, chip, house, tellerFor(pin));
    }
    for (const { pin, pwm } of outputsOf(thing)) {
      const [chip, tell] = [farChipOf(pin), tellerFor(pin)];
      for (const { partner, pause } of interlocksOf(thing.id, house)) {
        const theirs = farChipOf(outputsOf(partner)[0]?.pin);
        if (chip && chip !== theirs) checkInterlock(chip, partner, pause, tell);
      }
      if (chip?.pigpiod) checkRemoteOutput(thing, pin, pwm?.source, house, tell);
      if (!chip || chip.pigpiod || !pwm || pwm.source === "analog") continue;
      if (pwm.source === "software" || isExpander(chip)) {
        tell("error", `chip.${chip.name} is too slow for software PWM`, "Use a header pin, or a channel of a PCA9685.");
        continue;
      }
      const first = firstWaves.get(chip) ?? { id: thing.id, hertz: pwm.hertz };
      firstWaves.set(chip, first);
      checkFrequency(pwm.hertz, first, tell);
    }
  }
}

function checkInput({ id, kind }: Thing, pin: Pin, chip: NamedChip, house: House, tell: Tell): void {
  if (kind.readsPulses) {
    const cause = chip.pigpiod ? "the network would tear its frames apart" : "its pulses are too short for a bus";
    tell("error", `it cannot be on chip.${chip.name}: ${cause}`, "Use two pins of this board's header.");
  } else if (chip.label?.startsWith("74")) {
    tell("error", `chip.${chip.name} is a shift register, which has no inputs`, "Use another chip.");
  } else if (chip.pigpiod && kind.carriesCodes) {
    tell("warning", "its keys cross the network unencrypted", "Wire it to this board.");
  } else if (house.allOf(doorOptions).some(({ options }) => options.exit_button?.includes(id))) {
    tell("warning", `it lets nobody out while chip.${chip.name} does not answer`, "Wire an exit button to the header.");
  }
  if (chip.pigpiod) checkRemotePin(pin, tell);
}

function checkRemotePin(pin: Pin, tell: Tell): void {
  if (pin.line > LAST_HEADER_LINE)
    tell("error", `a Pi's header has no ${formatPin(pin)}`, `Use its GPIO number, from 0 to ${LAST_HEADER_LINE}.`);
}

function checkRemoteOutput(thing: Thing, pin: Pin, source: string | undefined, house: House, tell: Tell): void {
  checkRemotePin(pin, tell);
  if (source === "channel")
    tell("error", "pigpiod has pins, and no channels", `Write pin = ${formatPin(pin)} and pwm = auto.`);
  if (source === "analog") tell("error", "pigpiod has no analogue outputs", "Use a converter on this board.");
  const danger = dangerOf(thing, house);
  if (!danger) return;
  tell(
    "warning",
    `${danger} on pigpiod stays on if the link drops, and anyone on the network can switch it`,
    "Wire it to this board, or run homewire on that one.",
  );
}

function dangerOf({ id, kind, options }: Thing, house: House): string | undefined {
  const rules = house.referrersOf(id).map((rule) => rule.id);
  const sounds = rules.some((rule) => house.getAs(alarmOptions, rule)?.options.siren?.includes(id));
  const heats = rules.some((rule) => {
    const thermostat = house.getAs(thermostatOptions, rule)?.options;
    return thermostat !== undefined && thermostat.on_at < thermostat.off_at;
  });
  if (kind === strike) return "a strike";
  if (sounds || id.includes("siren")) return "a siren";
  if (heats || /heater|heating|boiler/.test(id)) return "a heater";
  return options.max_on === undefined ? undefined : "an output with max_on";
}

function checkInterlock(chip: NamedChip, partner: Thing, pause: number, tell: Tell): void {
  if (!chip.pigpiod && pause >= LONGEST_BUS_LAG) return;
  const remedy = chip.pigpiod ? "" : `, or set interlock_pause = ${formatDuration(LONGEST_BUS_LAG)}`;
  tell(
    "error",
    `it may go off late, after ${partner.id} has gone on, as they are interlocked across chips`,
    `Put both on one chip${remedy}.`,
  );
}

function checkFrequency(hertz: number, first: { readonly id: string; readonly hertz: number }, tell: Tell): void {
  const [ours, theirs] = [formatFrequency(hertz), formatFrequency(first.hertz)];
  if (hertz !== first.hertz) {
    tell(
      "error",
      `its chip has one frequency, and ${first.id} has ${theirs} where this has ${ours}`,
      "Give both the same.",
    );
  } else if (hertz < PCA9685_HERTZ.least || hertz > PCA9685_HERTZ.most) {
    tell("warning", `a PCA9685 cannot make ${ours}`, "Set a frequency from 24Hz to 1.5kHz.");
  }
}
