// The example house as Home Assistant would see and work it.
import { expect, it } from "vitest";
import { startBroker, startNode, until } from "../support/broker.ts";
import { entitiesIn, render, shownBy } from "../support/home-assistant.ts";
import { scratchFolder } from "../support/project.ts";
import { example } from "../support/web.ts";

const HOUSE = `${example("house.ini")
  .replace(/\[service\][^[]*/, "")
  .replace(/\[schedule[^[]*/, "")
  .replace("if = night", "")}
[fan.vent]\npin = 13\nforward = 18\nreverse = 8\nfrequency = 100Hz\n[contact.küche]\npin = 4`.replace(
  /source = w1.*/,
  "$&\ninterval = 1s\nstale = 2s",
);

async function house(settings = "") {
  const broker = await startBroker();
  const home = await broker.listen();
  const folder = scratchFolder({ "front-door.tokens.json": example("front-door.tokens.json") });
  const node = startNode("house", broker.url, `${settings}\n${HOUSE}`, folder);
  await node.sees("connected to the broker");
  await until(() => home.on("homewire/house/status").length).toBeGreaterThan(1);
  /** Sends what Home Assistant would, through the entity's template if it has one. */
  function command(name, value, { topic = "command_topic", code = null } = {}) {
    const config = entitiesIn(home)[name];
    const [payload] = render([config.command_template ?? "{{ value }}", { value, action: value, code }]);
    return home.send(config[topic], payload);
  }
  return { home, node, command, shows: (expected) => until(() => shownBy(home)).toMatchObject(expected) };
}

it("announces every thing, under ids of its own, and shows each at rest", async () => {
  const { home, node, shows } = await house();
  await shows({ "sensor sensor-lounge": "20" });
  expect(shownBy(home)).toMatchInlineSnapshot(`
    {
      "alarm_control_panel alarm-home": "disarmed",
      "binary_sensor button-bell": "OFF",
      "binary_sensor button-blind": "OFF",
      "binary_sensor button-exit": "OFF",
      "binary_sensor button-hall": "OFF",
      "binary_sensor contact-front": "OFF",
      "binary_sensor contact-kU00fcche": "OFF",
      "binary_sensor contact-window": "OFF",
      "binary_sensor motion-hall": "OFF",
      "binary_sensor strike-front": "OFF",
      "cover cover-lounge": "closed 0",
      "fan fan-vent": "OFF 0 forward",
      "light light-hall": "OFF 255",
      "light light-porch": "OFF",
      "light light-window": "OFF",
      "lock door-front": "LOCKED",
      "sensor door-front-Pstate": "locked",
      "sensor doorbell-front": "idle",
      "sensor motion_light-hall": "idle",
      "sensor sensor-lounge": "20",
      "sensor thermostat-lounge": "off",
      "switch buzzer-hall": "OFF",
      "switch relay-down": "OFF",
      "switch relay-heater": "OFF",
      "switch relay-siren": "OFF",
      "switch relay-up": "OFF",
    }
  `);
  const entities = entitiesIn(home);
  expect(
    Object.keys(entities)
      .filter((name) => !(name in shownBy(home)))
      .sort(),
  ).toMatchInlineSnapshot(`
    [
      "button doorbell-front-Pring",
      "event alarm-home",
      "event button-bell",
      "event button-blind",
      "event button-exit",
      "event button-hall",
      "event door-front",
      "event doorbell-front",
      "event wiegand-front",
      "tag wiegand-front",
    ]
  `);
  // Home Assistant keeps ids apart by platform.
  const ids = Object.entries(entities).map(([name, { unique_id }]) => `${name.split(" ")[0]} ${unique_id}`);
  expect(new Set(ids).size).toBe(ids.length);
  expect(Object.keys(entities)).toHaveLength([...home.kept.keys()].filter((topic) => topic.endsWith("/config")).length);
  expect(entities["binary_sensor contact-kU00fcche"].name).toBe("Küche contact");
  expect(entities["sensor sensor-lounge"]).toMatchObject({ unit_of_measurement: "°C", device_class: "temperature" });

  node.type("set sensor.lounge failed");
  await shows({ "sensor sensor-lounge": "unavailable", "light light-porch": "OFF" });
  await node.stop("SIGKILL");
  await until(() => new Set(Object.values(shownBy(home)))).toEqual(new Set(["unavailable"]));
});

it("obeys each entity's commands, and shows the result", async () => {
  const { home, command, shows } = await house("unlock = code\ndisarm = code");
  await command("light light-hall", '{"state":"ON","brightness":51}');
  await command("switch relay-heater", "ON");
  await command("fan fan-vent", "40", { topic: "percentage_command_topic" });
  await shows({ "light light-hall": "ON 51", "switch relay-heater": "ON", "fan fan-vent": "ON 40 forward" });
  await command("fan fan-vent", "reverse", { topic: "direction_command_topic" });
  await command("cover cover-lounge", "5", { topic: "set_position_topic" });
  await shows({ "fan fan-vent": "ON 40 reverse", "cover cover-lounge": expect.stringMatching(/^(opening|closing) /) });
  await command("cover cover-lounge", "STOP");
  await shows({ "switch relay-up": "OFF", "switch relay-down": "OFF" });

  await command("lock door-front", "UNLOCK", { code: "048261" });
  await until(() => home.on("homewire/house/door.front/state")).toContain('{"state":"unlocked"}');
  await command("lock door-front", "LOCK");
  await command("alarm_control_panel alarm-home", "TRIGGER");
  await shows({ "lock door-front": "LOCKED", "alarm_control_panel alarm-home": "triggered" });
  await command("alarm_control_panel alarm-home", "DISARM", { code: "048261" });
  await shows({ "alarm_control_panel alarm-home": "disarmed", "switch relay-siren": "OFF" });
});

it("sends only events that it has announced, and a card as a tag", async () => {
  const { home, node } = await house();
  node.type("click bell\ncard wiegand.front A1B2C3D4");
  await until(() => home.on("homewire/house/door.front/event")).toHaveLength(1);
  await until(() => home.on("homewire/house/button.bell/event")).toHaveLength(3);
  const entities = Object.values(entitiesIn(home));
  const events = home.heard.filter(({ topic }) => topic.endsWith("/event"));
  for (const { topic, payload } of events)
    expect(entities.find(({ state_topic }) => state_topic === topic).event_types).toContain(
      JSON.parse(payload).event_type,
    );
  expect(entitiesIn(home)["event doorbell-front"].device_class).toBe("doorbell");
  expect(home.on("homewire/house/doorbell.front/event")).toEqual(['{"event_type":"ring"}']);
  const { topic, value_template } = entitiesIn(home)["tag wiegand-front"];
  expect(render([value_template, { value_json: JSON.parse(home.on(topic)[0]) }])[0]).toMatch(/^[\da-f]{16}$/);
});

it("has a coloured light, numbers, a text and events for the parts, and loses them with their chip", async () => {
  const { home, node, command, shows } = await house(`
    [chip.pwm]\ndevice = 1-0040\n[chip.dac]\ndevice = 1-0060\n[chip.io]\nlabel = mcp23017
    [rgb_light.strip]\nred = pwm:0\ngreen = pwm:1\nblue = pwm:2\nfrequency = 50Hz
    [servo.flap]\npwm = pwm:3\n[analog.valve]\npin = dac:0\n[display.hall]\nline1 = Valve {valve}
    [encoder.knob]\na = io:0\nb = io:1\n[keypad.back]\nrows = io:2, io:3\ncolumns = io:4, io:5\nlayout = 79 A#`);
  await command("light rgb_light-strip", '{"state":"ON","brightness":51,"color":{"r":255,"g":8,"b":0}}');
  await command("number servo-flap", "25");
  await command("number analog-valve", "40.0");
  await shows({
    "light rgb_light-strip": "ON 51",
    "number servo-flap": "25",
    "number analog-valve": "40",
    "text display-hall": "Valve 40%",
  });
  expect(entitiesIn(home)["light rgb_light-strip"].supported_color_modes).toEqual(["rgb"]);
  expect(JSON.parse(home.kept.get("homewire/house/rgb_light.strip/state"))).toMatchObject({
    color_mode: "rgb",
    color: { r: 255, g: 8, b: 0 },
  });

  await command("text display-hall", '{"action": "off"}');
  await shows({ "text display-hall": '{"action": | "off"}', "switch display-hall-Pbacklight": "ON" });
  await command("text display-hall", " ");
  await command("switch display-hall-Pbacklight", "OFF");
  await shows({ "text display-hall": "Valve 40%", "switch display-hall-Pbacklight": "OFF" });

  node.type("turn knob -1\nkeys keypad.back 7979#A");
  await until(() => home.on("homewire/house/keypad.back/event")).toEqual([
    '{"event_type":"code"}',
    '{"event_type":"key_a"}',
  ]);
  expect(home.on("homewire/house/encoder.knob/event")).toEqual(['{"event_type":"anticlockwise"}']);
  expect(Object.keys(entitiesIn(home)).filter((name) => /knob|back$/.test(name))).toEqual([
    "event encoder-knob",
    "event keypad-back",
  ]);

  node.type("unplug chip.pwm");
  await shows({
    "light rgb_light-strip": "unavailable",
    "number servo-flap": "unavailable",
    "number analog-valve": "40",
  });
  node.type("plug chip.pwm");
  await shows({ "light rgb_light-strip": "ON 51", "number servo-flap": "25" });
});
