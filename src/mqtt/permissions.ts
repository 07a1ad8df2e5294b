import { routesTo } from "../config/routes.ts";
import { PERMISSIONS, type Permission } from "../engine/command.ts";
import type { House, Thing } from "../engine/kind.ts";
import type { Status } from "../engine/machine.ts";
import { isRemote } from "../inputs/remote/options.ts";
import { alarmOptions } from "../rules/alarm/options.ts";
import type { MqttSettings } from "./settings.ts";

export type Access = { readonly is: "free" | "coded" } | { readonly is: "barred"; readonly reason: string };

/** What the network may command. */
export class Permissions {
  private readonly settings: MqttSettings;
  private readonly house: House;
  private readonly routes: ReadonlyMap<Permission, ReadonlyMap<string, string>>;

  constructor(settings: MqttSettings, house: House) {
    this.settings = settings;
    this.house = house;
    this.routes = new Map(PERMISSIONS.map((permission) => [permission, routesTo(permission, house)]));
  }

  /** With `statusOf`, also by the state that the house is in. */
  accessTo(thing: Thing, command: string, statusOf?: (id: string) => Status): Access {
    const { id, kind } = thing;
    // Otherwise one board could be used to get round the broker's rules for another.
    if (isRemote(kind)) return { is: "barred", reason: `${id} is a mirror. Command the thing on its own board` };
    if (this.settings.read_only?.includes(id)) return { is: "barred", reason: `${id} is in [mqtt] read_only` };
    const isNeeded = (permission: Permission): boolean =>
      kind.commands?.[command]?.needs === permission ||
      this.routes.get(permission)?.has(id) === true ||
      (permission === "disarm" && statusOf !== undefined && this.weakensAlarm(thing, command, statusOf));
    const lacking = PERMISSIONS.filter((permission) => this.settings[permission] !== "on" && isNeeded(permission));
    const barring = lacking.find((permission) => this.settings[permission] === "off" || !kind.checksCodes);
    if (!barring) return { is: lacking.length > 0 ? "coded" : "free" };
    const setting = `[mqtt] ${barring} = ${this.settings[barring]}`;
    const reason = `${command} for ${id} could ${barring}, which ${setting} does not allow`;
    return { is: "barred", reason };
  }

  /** Arming anew starts an exit delay, in which nothing trips. */
  private weakensAlarm({ id, kind }: Thing, command: string, statusOf: (id: string) => Status): boolean {
    if (kind.options === alarmOptions) {
      const harmless = ["disarmed", command.replace("arm_", "armed_")];
      return command.startsWith("arm_") && !harmless.includes(statusOf(id).state);
    }
    return this.house
      .allOf(alarmOptions)
      .some((alarm) => alarm.options.siren?.includes(id) && statusOf(alarm.id).state === "triggered");
  }
}
