import { PERMISSIONS, type Permission } from "../engine/command.ts";
import { error, type Finding, warning } from "../engine/finding.ts";
import type { House } from "../engine/kind.ts";
import { checkLogin, usesTls } from "../engine/login-options.ts";
import { remoteOptions } from "../inputs/remote/options.ts";
import { type MqttSettings, mqttSection } from "../mqtt/settings.ts";
import { accessOf } from "../rules/access/options.ts";
import type { Report } from "../text/report.ts";
import { routesTo } from "./routes.ts";
import { type ParsedSection, valuesOf } from "./sections.ts";

function checkSettings(settings: MqttSettings, house: House): Finding[] {
  const { url, username, password_file, password_credential, certificate, key } = settings;
  const findings = checkLogin(settings, url);
  if (new URL(url).pathname.length > 1)
    findings.push(error("url", "a broker's url has no path", "End it after the host or the port."));
  if ((password_file ?? password_credential) && !username)
    findings.push(error("username", "there is a password and no username", "Add username."));
  if ((certificate ?? key) && !(certificate && key && usesTls(url)))
    findings.push(
      error("certificate", "a client certificate needs its key and TLS", "Give certificate, key and mqtts://."),
    );
  for (const permission of PERMISSIONS) {
    if (settings[permission] === "code" && !accessOf(house)?.tokens)
      findings.push(warning(permission, "there is no token file, so every code is denied", "Set tokens in [access]."));
  }
  return findings;
}

function checkRoutes(
  permission: Permission,
  { read_only = [], hide = [] }: MqttSettings,
  sections: ReadonlyMap<string, ParsedSection>,
  house: House,
  report: Report,
): void {
  for (const [id, rule] of routesTo(permission, house)) {
    const [line, remote] = [sections.get(id)?.lineOf(""), house.getAs(remoteOptions, id)];
    if (remote && !remote.options.trusted) {
      report.error(
        line,
        `${id} can ${permission} from the network, through ${rule}`,
        "If it should, add trusted = yes to it.",
      );
    } else if (house.get(id)?.kind.commands && !remote && !read_only.includes(id) && !hide.includes(id)) {
      report.warning(
        line,
        `${id} can ${permission} through ${rule}, so the network may not command it freely`,
        `List it in [mqtt] read_only, or set ${permission} = on there.`,
      );
    }
  }
}

/** Undefined without an `[mqtt]` section. */
export function readMqtt(
  sections: readonly ParsedSection[],
  house: House,
  node: string | undefined,
  report: Report,
): MqttSettings | undefined {
  const byId = new Map(sections.map((each) => [each.id, each]));
  const section = byId.get(mqttSection.name);
  if (!section) {
    const [first] = house.allOf(remoteOptions);
    if (first) report.error(byId.get(first.id)?.lineOf(""), `${first.id} needs a broker`, "Add [mqtt] with its url.");
    return undefined;
  }
  if (node === undefined && byId.get("service")?.isSound !== false)
    report.error(
      section.lineOf(""),
      "mqtt: the board has no name for its topics",
      "Add name = hall, say, to [service].",
    );
  if (!section.isSound || node === undefined) return undefined;

  const settings = { ...valuesOf(mqttSection, section), node };
  for (const { severity, key, message, fix } of checkSettings(settings, house))
    report[severity](section.lineOf(key), `mqtt: ${message}`, fix);
  for (const { id } of house.allOf(remoteOptions).filter(({ options }) => options.node === node))
    report.error(byId.get(id)?.lineOf("node"), `${id}: ${node} is this board`, "Name the thing itself in your rules.");
  const isSound = report.errors === 0;
  for (const permission of PERMISSIONS)
    if (isSound && settings[permission] !== "on") checkRoutes(permission, settings, byId, house, report);
  return settings;
}
