// As much of Home Assistant as reads discovery: its templates are rendered by the same Jinja.
import { execFileSync } from "node:child_process";

const RENDER = `
import json, sys
from jinja2 import StrictUndefined
from jinja2.sandbox import ImmutableSandboxedEnvironment
jinja = ImmutableSandboxedEnvironment(undefined=StrictUndefined)
print(json.dumps([jinja.from_string(template).render(names) for template, names in json.load(sys.stdin)]))
`;

/** Takes pairs of a template and its variables. */
export function render(...jobs) {
  return JSON.parse(
    execFileSync("/usr/bin/python3", ["-c", RENDER], { input: JSON.stringify(jobs), encoding: "utf8" }),
  );
}

/** The entities that a listener has heard of, by platform and object id. */
export function entitiesIn({ kept }) {
  return Object.fromEntries(
    [...kept].flatMap(([topic, payload]) => {
      const [, platform, object] = /^homeassistant\/(\w+)\/[\w-]+\/([\w-]+)\/config$/.exec(topic) ?? [];
      return platform ? [[`${platform} ${object}`, JSON.parse(payload)]] : [];
    }),
  );
}

const TOPIC_OF_TEMPLATE = {
  value_template: "state_topic",
  state_value_template: "state_topic",
  position_template: "position_topic",
  percentage_value_template: "percentage_state_topic",
  direction_value_template: "direction_state_topic",
};

/** What each entity with a state shows now: the results of its templates, or that it is unavailable. */
export function shownBy(home) {
  const job = (template, topic) => {
    const value = home.kept.get(topic);
    return [template ?? "{{ value }}", { value, value_json: value?.startsWith("{") ? JSON.parse(value) : null }];
  };
  const entities = Object.entries(entitiesIn(home)).filter(([, { state_topic }]) => home.kept.has(state_topic));
  const jobs = entities.map(([, config]) => [
    config.availability.map(({ topic, value_template }) => job(value_template, topic)),
    config.schema === "json"
      ? [job("{{ value_json.state }} {{ value_json.brightness | default('') }}", config.state_topic)]
      : Object.entries(TOPIC_OF_TEMPLATE).flatMap(([key, topic]) =>
          config[key] ? [job(config[key], config[topic])] : [],
        ),
  ]);
  const results = render(...jobs.flat(2));
  return Object.fromEntries(
    entities.map(([name], index) => {
      const [availability, values] = jobs[index].map(({ length }) => results.splice(0, length));
      return [name, availability.every((each) => each === "online") ? values.join(" ").trim() : "unavailable"];
    }),
  );
}
