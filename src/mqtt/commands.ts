import { type Control, Declined } from "../control/control.ts";
import type { Command } from "../engine/command.ts";
import type { Thing } from "../engine/kind.ts";
import type { Emitted } from "../engine/machine.ts";
import { type CodedRequest, NETWORK } from "../rules/access/request.ts";
import { doorOptions } from "../rules/door/options.ts";
import { Allowance } from "../service/allowance.ts";
import { BadInput } from "../text/errors.ts";
import { fold } from "../text/words.ts";
import { MILLISECOND } from "../values/quantities.ts";
import { readOrder } from "./command-payload.ts";
import type { Permissions } from "./permissions.ts";
import type { MqttSettings } from "./settings.ts";

/** For each thing. */
export const COMMAND_BURST = 30;
export const COMMANDS_PER_SECOND = 5;

/** Obeys the commands that come over the network, where they are allowed. */
export class Commands {
  private readonly settings: MqttSettings;
  private readonly control: Control;
  private readonly permissions: () => Permissions;
  private readonly allowances = new Map<string, Allowance>();
  /** By door and by strike: when the unlock that its exit button began is over. */
  private readonly exitEnds = new Map<string, number>();

  constructor(settings: MqttSettings, control: Control, permissions: Commands["permissions"]) {
    this.settings = settings;
    this.control = control;
    this.permissions = permissions;
  }

  observe({ thing, name }: Emitted): void {
    const door = name === "exit" ? this.control.config.house.getAs(doorOptions, thing) : undefined;
    if (!door) return;
    const { strike, unlock_time } = door.options;
    for (const id of [thing, strike]) this.exitEnds.set(id, performance.now() + unlock_time / MILLISECOND);
  }

  /** Returns why it was dropped, if it was. */
  take(written: string, payload: string): string | undefined {
    const thing = this.control.config.house.get(fold(written));
    if (!thing?.kind.commands || this.settings.hide?.includes(thing.id))
      return "no thing of that id takes commands. Use a full id, such as light.hall";
    if (!this.admit(thing.id)) return `there are more than ${COMMANDS_PER_SECOND} a second`;
    if (performance.now() < (this.exitEnds.get(thing.id) ?? 0)) return "someone is leaving by the exit button";
    try {
      const { commands, code } = readOrder(payload, thing, this.control.statusOf(thing.id).level ?? 1);
      for (const command of commands) this.obey(thing, command, code);
      return undefined;
    } catch (error) {
      if (error instanceof BadInput) return `${error.message}. ${error.fix?.replace(/\.$/, "")}`;
      if (error instanceof Declined) return error.message;
      throw error;
    }
  }

  private admit(id: string): boolean {
    const allowance = this.allowances.get(id) ?? new Allowance(COMMAND_BURST, 1000 / COMMANDS_PER_SECOND);
    this.allowances.set(id, allowance);
    if (allowance.waitMs() > 0) return false;
    allowance.use();
    return true;
  }

  private obey(thing: Thing, command: Command, code: string | undefined): void {
    const { control, settings } = this;
    const { id, kind } = thing;
    const access = this.permissions().accessTo(thing, command.name, (other) => control.statusOf(other));
    if (access.is === "barred") throw new Declined(access.reason);
    // A code that is sent is checked even where none is needed, so that a wrong one opens nothing.
    const isChecked =
      access.is === "coded" || (code !== undefined && kind.checksCodes && kind.commands?.[command.name]?.needs);
    if (!isChecked) {
      control.do(id, command.words ?? [], NETWORK);
      return;
    }
    if (code === undefined) throw new Declined(`it needs a code. Send {"action": "${command.name}", "code": "…"}`);
    const request: CodedRequest = { code, command, mayDisarm: settings.disarm !== "off" };
    const [refusal] = control.deliver(id, request);
    if (refusal) throw new Declined(refusal);
  }
}
