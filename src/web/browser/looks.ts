import * as mdi from "@mdi/js";
import type { Thing } from "./live.ts";
import { amount, spoken } from "./words.ts";

/** How a thing looks in its state. A kind that is not named here gets the look of its role. */

export type Tone = "rest" | "lit" | "active" | "warning" | "danger";

const ICONS: Readonly<Record<string, readonly [rest: string, active?: string]>> = {
  button: [mdi.mdiRadioboxBlank, mdi.mdiRadioboxMarked],
  contact: [mdi.mdiDoorClosed, mdi.mdiDoorOpen],
  motion: [mdi.mdiMotionSensorOff, mdi.mdiMotionSensor],
  wiegand: [mdi.mdiContactlessPayment],
  keypad: [mdi.mdiDialpad],
  encoder: [mdi.mdiKnob],
  sensor: [mdi.mdiGauge],
  light: [mdi.mdiLightbulbOutline, mdi.mdiLightbulbOn],
  rgb_light: [mdi.mdiPaletteOutline, mdi.mdiPalette],
  relay: [mdi.mdiElectricSwitch, mdi.mdiElectricSwitchClosed],
  strike: [mdi.mdiLockOutline, mdi.mdiLockOpenVariant],
  buzzer: [mdi.mdiVolumeLow, mdi.mdiVolumeHigh],
  fan: [mdi.mdiFan],
  analog: [mdi.mdiSineWave],
  servo: [mdi.mdiAngleAcute],
  display: [mdi.mdiCardTextOutline],
  remote: [mdi.mdiAccessPoint],
  webhook: [mdi.mdiWebhook],
  door: [mdi.mdiLockOutline, mdi.mdiLockOpenVariant],
  doorbell: [mdi.mdiBellOutline, mdi.mdiBellRing],
  alarm: [mdi.mdiShieldOffOutline, mdi.mdiShieldHome],
  motion_light: [mdi.mdiLightbulbAutoOutline, mdi.mdiLightbulbAuto],
  thermostat: [mdi.mdiThermostat],
  cover: [mdi.mdiWindowShutter, mdi.mdiWindowShutterOpen],
};
const ROLE_ICONS = { input: mdi.mdiImport, output: mdi.mdiPowerPlugOutline, rule: mdi.mdiSitemapOutline };

const RESTING = ["off", "closed", "locked", "disarmed", "idle", "ok", "waiting", "clear", "released", "sent", "ready"];
const DANGEROUS = ["forced", "triggered", "failed", "fault"];
const WORRYING = ["held_open", "pending", "arming", "unavailable", "unlocked"];

export function toneOf({ state, kind }: Pick<Thing, "state" | "kind">): Tone {
  if (state === undefined || state === kind.lineStates?.rest || RESTING.includes(state)) return "rest";
  if (DANGEROUS.includes(state)) return "danger";
  if (WORRYING.includes(state) || kind.name === "strike") return "warning";
  return kind.name.endsWith("light") && kind.role === "output" ? "lit" : "active";
}

export function iconOf(thing: Thing): string {
  if (thing.unit?.startsWith("°")) return mdi.mdiThermometer;
  const [rest = ROLE_ICONS[thing.kind.role], active = rest] = ICONS[thing.kind.name] ?? [];
  return toneOf(thing) === "rest" || thing.state === "unavailable" ? rest : active;
}

type Shown = Pick<Thing, "state" | "text" | "level" | "value" | "unit"> & Partial<Pick<Thing, "kind">>;

export function detailOf({ text = "" }: Shown): string | undefined {
  return /, (.*)/s.exec(text)?.[1];
}

/** The command that gives it a colour, if any. */
export function colourCommandOf({ kind }: Shown): string | undefined {
  return kind?.commands.find((command) => command.arguments[0]?.type.includes("RRGGBB"))?.name;
}

export function colourOf(thing: Shown): string | undefined {
  return colourCommandOf(thing) && /^#[\da-f]{6}$/.exec(detailOf(thing) ?? "")?.[0];
}

export function isDisplay({ kind }: Shown): boolean {
  return kind?.name === "display";
}

/** Given a thing with its kind, it leaves out a colour or a display's text, which are drawn. */
export function statusOf(thing: Shown): string {
  const { state, level, value, unit } = thing;
  if (state === undefined) return "";
  if (value !== undefined) return amount(value, unit);
  const isTelling = level !== undefined && !["off", "open", "closed", "unavailable"].includes(state);
  const detail = colourOf(thing) || isDisplay(thing) ? undefined : detailOf(thing);
  return [spoken(state), isTelling && `${Math.round(level)}%`, detail].filter(Boolean).join(" · ");
}

/** Without the list of what tripped an alarm, for small places. */
export function briefStatusOf(thing: Thing): string {
  return statusOf(thing).replace(/ · tripped.*/, "");
}

function hasCommand({ kind }: Thing, name: string): boolean {
  return kind.commands.some((command) => command.name === name);
}

export function isSwitch(thing: Thing): boolean {
  return hasCommand(thing, "on") && hasCommand(thing, "off") && thing.kind.states.includes("on");
}

/** Only what reports a level is dimmable: a lamp without PWM takes `set` too. */
export function hasSlider({ kind, level }: Thing): boolean {
  return level !== undefined && kind.commands.find(({ name }) => name === "set")?.arguments[0]?.type === "percent";
}

export function isReader({ kind }: Thing): boolean {
  return kind.role === "input" && kind.events.includes("code");
}

export function isKnob({ kind }: Thing): boolean {
  return kind.events.includes("clockwise");
}
