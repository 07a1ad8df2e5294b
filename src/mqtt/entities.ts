import { type Kind, outputsOf, type Thing } from "../engine/kind.ts";
import { UNAVAILABLE } from "../engine/machine.ts";
import { isRemote } from "../inputs/remote/options.ts";
import { sensorOptions, unitOf } from "../inputs/sensor/index.ts";
import type { Access } from "./permissions.ts";
import { isLight } from "./state-payload.ts";

/** Which entities of Home Assistant a thing is. It goes by the thing's states, events and commands. */

export interface Entity {
  readonly platform: string;
  /** Tells it from the thing's other entities of its platform, and is added to its name. */
  readonly part?: string;
  readonly fields: Readonly<Record<string, unknown>>;
}

export interface Subject {
  readonly thing: Thing;
  readonly state: string;
  readonly event: string;
  readonly set: string;
  accessTo(command: string): Access["is"];
}

const STATE = "{{ value_json.state }}";
const LEVEL = "{{ value_json.level | default(0) | round | int }}";
const BINARY_CLASSES: Readonly<Record<string, string>> = { contact: "opening", motion: "motion", strike: "lock" };
const SENSOR_CLASSES: ReadonlyMap<unknown, string> = new Map([
  ["°C", "temperature"],
  ["°F", "temperature"],
  ["hPa", "pressure"],
  ["lx", "illuminance"],
  ["V", "voltage"],
  ["A", "current"],
  ["W", "power"],
]);

const has = ({ commands = {} }: Kind, ...names: string[]): boolean =>
  names.every((name) => Object.hasOwn(commands, name));
const isDimmed = (thing: Thing): boolean => outputsOf(thing).some(({ pwm }) => pwm !== undefined);
const withCode = (action: string): string => `{{ {"action": ${action}, "code": code} | tojson }}`;

function alarmPanel({ state, set, accessTo }: Subject): Entity {
  const [armsByCode, disarmsByCode] = ["arm_away", "disarm"].map((command) => accessTo(command) === "coded");
  const fields = {
    state_topic: state,
    value_template: STATE,
    command_topic: set,
    supported_features: ["arm_home", "arm_away", "trigger"],
    code_arm_required: armsByCode,
    code_disarm_required: disarmsByCode,
    code_trigger_required: armsByCode,
    ...(disarmsByCode && { code: "REMOTE_CODE", command_template: withCode("action") }),
  };
  return { platform: "alarm_control_panel", fields };
}

function lock({ state, set, accessTo }: Subject): Entity {
  const fields = {
    state_topic: state,
    value_template: "{{ 'LOCKED' if value_json.state == 'locked' else 'UNLOCKED' }}",
    command_topic: set,
    ...(accessTo("unlock") === "coded" && { code_format: "^\\d+$", command_template: withCode("value") }),
  };
  return { platform: "lock", fields };
}

function cover({ state, set }: Subject): Entity {
  const position = { position_topic: state, position_template: LEVEL, set_position_topic: set };
  return { platform: "cover", fields: { state_topic: state, value_template: STATE, command_topic: set, ...position } };
}

function light({ thing, state, set }: Subject): Entity {
  const brightness = isDimmed(thing);
  const supported_color_modes = [has(thing.kind, "colour") ? "rgb" : brightness ? "brightness" : "onoff"];
  return {
    platform: "light",
    fields: { schema: "json", state_topic: state, command_topic: set, brightness, supported_color_modes },
  };
}

function fan({ thing, state, set }: Subject): Entity {
  const speed = { percentage_state_topic: state, percentage_value_template: LEVEL, percentage_command_topic: set };
  const direction = {
    direction_state_topic: state,
    direction_value_template: "{{ 'reverse' if value_json.detail | default('') == 'in reverse' else 'forward' }}",
    direction_command_topic: set,
  };
  const power = { state_topic: state, state_value_template: STATE, command_topic: set };
  return {
    platform: "fan",
    fields: { ...power, ...(isDimmed(thing) && speed), ...(thing.options.reverse !== undefined && direction) },
  };
}

function switchOf({ thing, state, set }: Subject): Entity {
  const fields = { state_topic: state, value_template: STATE, command_topic: set };
  if (thing.kind.commands?.on?.needs !== "unlock") return { platform: "switch", fields };
  const words = { payload_lock: "OFF", payload_unlock: "ON", state_locked: "OFF", state_unlocked: "ON" };
  return { platform: "lock", fields: { ...fields, ...words } };
}

/** For a level that is neither a brightness nor a speed. */
function slider({ state, set }: Subject): Entity {
  const range = { min: 0, max: 100, step: 1, mode: "slider", unit_of_measurement: "%" };
  return { platform: "number", fields: { state_topic: state, value_template: LEVEL, command_topic: set, ...range } };
}

function message({ state, set }: Subject): Entity {
  const fields = {
    state_topic: state,
    value_template: "{{ value_json.detail | default('') }}",
    command_topic: set,
    command_template: "{{ 'show ' ~ value if value | trim else 'clear' }}",
  };
  return { platform: "text", fields };
}

function measurement({ thing, state }: Subject): Entity {
  const own = thing.kind.options === sensorOptions ? (thing as Thing<typeof sensorOptions>).options : undefined;
  const unit = own ? unitOf(own) : thing.options.unit;
  const isHumidity = unit === "%" && JSON.stringify(own?.source ?? "").includes("humidity");
  const fields = {
    state_topic: state,
    value_template: "{{ value_json.value | default(None) }}",
    state_class: "measurement",
    unit_of_measurement: unit || undefined,
    device_class: isHumidity ? "humidity" : SENSOR_CLASSES.get(unit),
  };
  return { platform: "sensor", fields };
}

/** For a thing that is only looked at. */
function view(subject: Subject): Entity {
  const { kind } = subject.thing;
  const options = (kind.states ?? []).filter((state) => state !== UNAVAILABLE);
  const active = kind.lineStates?.active ?? (options.length === 2 && options.includes("on") ? "ON" : undefined);
  if (active) {
    const value_template = `{{ 'ON' if value_json.state == '${active}' else 'OFF' }}`;
    const device_class = BINARY_CLASSES[(kind.mirrors ?? kind).name];
    return { platform: "binary_sensor", fields: { state_topic: subject.state, value_template, device_class } };
  }
  if (kind.measure === "value") return measurement(subject);
  const value_template = `{{ None if value_json.state == '${UNAVAILABLE}' else value_json.state | lower }}`;
  return { platform: "sensor", fields: { state_topic: subject.state, value_template, device_class: "enum", options } };
}

function pushButtons({ thing, set, accessTo }: Subject): Entity[] {
  return Object.entries(thing.kind.commands ?? {})
    .filter(
      ([name, syntax]) =>
        accessTo(name) === "free" && !Object.values(syntax.arguments ?? {}).some(({ required }) => required),
    )
    .map(([name]) => ({ platform: "button", part: name, fields: { command_topic: set, payload_press: name } }));
}

function stateEntities(subject: Subject): Entity[] {
  const { kind } = subject.thing;
  const takes = (command: string): boolean => has(kind, command) && subject.accessTo(command) !== "barred";
  // What has only one state and no value is told by its events.
  if ((kind.states ?? []).filter((state) => state !== UNAVAILABLE).length < 2 && kind.measure !== "value") return [];
  if (takes("arm_away")) return [alarmPanel(subject)];
  // A lock has no word for forced or held open.
  if (takes("lock")) return [lock(subject), { ...view(subject), part: "state" }];
  if (takes("close")) return [cover(subject)];
  if (takes("angle") || takes("volts")) return [slider(subject)];
  if (takes("show")) return [message(subject), { ...switchOf(subject), part: "backlight" }];
  if (takes("on")) return [isLight(kind) ? light(subject) : has(kind, "reverse") ? fan(subject) : switchOf(subject)];
  return [view(subject), ...(has(kind, "on") ? [] : pushButtons(subject))];
}

function eventEntities({ thing: { kind }, event }: Subject): Entity[] {
  const event_types = Object.keys(kind.events ?? {});
  if (event_types.every((name) => kind.states?.includes(name))) return [];
  const device_class = event_types.includes("ring") ? "doorbell" : event_types.includes("click") ? "button" : undefined;
  const tag = { platform: "tag", fields: { topic: event, value_template: "{{ value_json.tag | default('') }}" } };
  return [
    { platform: "event", fields: { state_topic: event, event_types, device_class } },
    ...(event_types.includes("card") ? [tag] : []),
  ];
}

export function entitiesOf(subject: Subject): Entity[] {
  if (!isRemote(subject.thing.kind)) return [...stateEntities(subject), ...eventEntities(subject)];
  // What it mirrors is most likely there already.
  const { platform, fields } = view(subject);
  return [{ platform, fields: { ...fields, entity_category: "diagnostic", enabled_by_default: false } }];
}
