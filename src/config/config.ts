import { dirname, resolve } from "node:path";
import { House, type Thing } from "../engine/kind.ts";
import type { Chips, NamedChip } from "../hardware/port.ts";
import { KINDS } from "../kinds.ts";
import { BadInput } from "../text/errors.ts";
import { readText } from "../text/read-text.ts";
import type { Report } from "../text/report.ts";
import type { Document } from "./document.ts";
import { readIni } from "./formats/ini.ts";
import { readJson } from "./formats/json.ts";
import { looksLikeJson, readJsonTree } from "./formats/json-tree.ts";
import { looksLikeLightswitchConf, readLightswitchConf } from "./formats/lightswitch-conf.ts";
import { warnOfHazards } from "./hazards.ts";
import { checkPins, hasPiHeader } from "./pins.ts";
import { resolveReferences } from "./references.ts";
import { type ParsedSection, parseSections, valuesOf } from "./sections.ts";
import { chipSection, type LogSettings, logSection, serviceSection } from "./settings.ts";

const MOST_MEBIBYTES = 1;

export interface Config {
  readonly name: string | undefined;
  readonly house: House;
  readonly chips: Chips;
  readonly log: LogSettings;
  /** The same config in native terms, whatever the file's format. */
  readonly document: Document;
}

/** Reads the file that `report` is about. Gives nothing if the report has errors. */
export function loadConfig(report: Report): Config | undefined {
  return report.conclude(() => buildConfig(readText(report.file, MOST_MEBIBYTES), report));
}

export function parseConfig(source: string, report: Report): Config | undefined {
  return report.conclude(() => buildConfig(source, report));
}

function readDocument(source: string, report: Report): Document {
  if (looksLikeJson(source)) {
    const tree = readJsonTree(source, report);
    return tree ? readJson(tree, report) : [];
  }
  return looksLikeLightswitchConf(source) ? readLightswitchConf(source, report) : readIni(source, report);
}

function buildConfig(source: string, report: Report): Config {
  const document = readDocument(source, report);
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
  const house = buildHouse(sections, report);
  if (hasPiHeader(chips)) warnOfHazards(house, pinUses, report);
  const file = log.file && resolve(dirname(report.file), log.file);
  return { name: service.name, house, chips, log: { ...log, file }, document };
}

function namedChips(sections: readonly ParsedSection[], report: Report): NamedChip[] {
  return sections
    .filter(({ type }) => type === chipSection)
    .map((section) => {
      const { label, device } = valuesOf(chipSection, section);
      if (section.isSound && (label === undefined) === (device === undefined)) {
        report.error(section.lineOf("device"), `${section.id} needs one of label and device`, "Give exactly one.");
      }
      return { name: section.name, label, device };
    });
}

function buildHouse(sections: readonly ParsedSection[], report: Report): House {
  const sources = new Map<Thing, ParsedSection>();
  for (const section of sections) {
    const kind = KINDS.find((candidate) => candidate === section.type);
    if (kind && section.isSound) sources.set({ id: section.id, kind, options: section.values }, section);
  }
  const house = new House([...sources.keys()]);
  for (const [thing, { lineOf }] of sources) {
    for (const { severity, key, message, fix } of thing.kind.check?.(thing, house) ?? []) {
      report[severity](lineOf(key), `${thing.id}: ${message}`, fix);
    }
  }
  return house;
}
