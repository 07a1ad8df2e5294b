import { dirname, resolve } from "node:path";
import { House, type Thing } from "../engine/kind.ts";
import type { Chips } from "../hardware/port.ts";
import type { MqttSettings } from "../mqtt/settings.ts";
import { accessOf } from "../rules/access/options.ts";
import { heartbeat } from "../rules/heartbeat.ts";
import { BadInput } from "../text/errors.ts";
import { readText } from "../text/read-text.ts";
import type { Report } from "../text/report.ts";
import { readWebSettings, type WebSettings, webSection } from "../web/section.ts";
import { checkChipUses, namedChips } from "./chips.ts";
import type { Document } from "./document.ts";
import { looksLikeDiyac, readDiyac } from "./formats/diyac.ts";
import { readIni } from "./formats/ini.ts";
import { readJson } from "./formats/json.ts";
import { openingOf, readJsonTree } from "./formats/json-tree.ts";
import { looksLikeLightswitchConf, readLightswitchConf } from "./formats/lightswitch-conf.ts";
import { warnOfHazards } from "./hazards.ts";
import { readMqtt } from "./network.ts";
import { checkPins, hasPiHeader } from "./pins.ts";
import { kindOf, resolveReferences } from "./references.ts";
import { findConflicts } from "./rule-conflicts.ts";
import { type ParsedSection, parseSections, valuesOf } from "./sections.ts";
import { type LogSettings, logSection, type ServiceSettings, serviceSection } from "./settings.ts";

export const MOST_CONFIG_MEBIBYTES = 1;

export interface Config {
  readonly format: "ini" | "json" | "diyac" | "raspi-gpio-lightswitch";
  readonly service: ServiceSettings;
  readonly house: House;
  readonly chips: Chips;
  readonly log: LogSettings;
  readonly mqtt: MqttSettings | undefined;
  readonly tokensPath: string | undefined;
  readonly web: WebSettings | undefined;
  /** What reading it found: warnings and notes. */
  readonly report: Report;
  /** The same config in native terms, whatever the file's format. */
  readonly document: Document;
}

/** Reads the file that `report` is about. Gives nothing if the report has errors. */
export function loadConfig(report: Report): Config | undefined {
  return report.conclude(() => buildConfig(readText(report.file, MOST_CONFIG_MEBIBYTES), report));
}

export function parseConfig(source: string, report: Report): Config | undefined {
  return report.conclude(() => buildConfig(source, report));
}

function readDocument(source: string, report: Report): Pick<Config, "format" | "document"> {
  const opening = openingOf(source);
  if (opening === "[{") throw new BadInput("this is a token file and no config", "Give the config that names it.");
  if (!opening.startsWith("{")) {
    if (looksLikeLightswitchConf(source))
      return { format: "raspi-gpio-lightswitch", document: readLightswitchConf(source, report) };
    return { format: "ini", document: readIni(source, report) };
  }
  const tree = readJsonTree(source, report);
  if (tree && looksLikeDiyac(tree)) return { format: "diyac", document: readDiyac(tree, report) };
  return { format: "json", document: tree ? readJson(tree, report) : [] };
}

function buildConfig(source: string, report: Report): Config {
  const { format, document } = readDocument(source, report);
  if (document.length === 0 && report.errors === 0) {
    throw new BadInput("the config is empty", "Add a section, such as [light.hall].");
  }
  const sections = parseSections(document, report);
  resolveReferences(sections, report);
  const singleton = (id: string): ParsedSection | undefined => sections.find((section) => section.id === id);
  const service = valuesOf(serviceSection, singleton(serviceSection.name));
  const log = valuesOf(logSection, singleton(logSection.name));
  const chips = { header: service.chip, named: namedChips(sections, report) };

  const pinUses = checkPins(sections, chips, report);
  const house = buildHouse(sections, service, report);
  checkChipUses(house, chips, pinUses, report);
  if (hasPiHeader(chips)) warnOfHazards(house, pinUses, report);
  const beside = (path: string | undefined): string | undefined => path && resolve(dirname(report.file), path);
  const tokensPath = beside(accessOf(house)?.tokens);
  const mqtt = readMqtt(sections, house, service.name, report);
  const written = singleton(webSection.name);
  const web = written?.isSound ? readWebSettings(valuesOf(webSection, written), written.lineOf, report) : undefined;
  return {
    format,
    service,
    house,
    chips,
    log: { ...log, file: beside(log.file) },
    mqtt,
    tokensPath,
    web,
    report,
    document,
  };
}

function buildHouse(sections: readonly ParsedSection[], service: ServiceSettings, report: Report): House {
  const sources = new Map<Thing, ParsedSection>();
  for (const section of sections) {
    const kind = kindOf(section);
    if (kind && section.isSound) sources.set({ id: section.id, kind, options: section.values }, section);
  }
  const led = service.heartbeat;
  const beating: Thing[] = led === undefined ? [] : [{ id: heartbeat.name, kind: heartbeat, options: { led } }];
  const house = new House([...sources.keys(), ...beating], service);
  for (const [thing, { lineOf }] of sources) {
    for (const { severity, key, message, fix } of thing.kind.check?.(thing, house) ?? []) {
      report[severity](lineOf(key), `${thing.id}: ${message}`, fix);
    }
  }
  for (const { rule, message, fix } of report.errors === 0 ? findConflicts(house) : []) {
    report.warning(sources.get(rule)?.lineOf(""), `${rule.id}: ${message}`, fix);
  }
  return house;
}
