import { access, constants, realpath } from "node:fs/promises";
import { dirname } from "node:path";
import {
  adding,
  applyChange,
  type Changed,
  limitFields,
  limiting,
  removing,
  type TokenChange,
} from "../access/token-change.ts";
import type { Secret, TokenEntry } from "../access/token-entry.ts";
import { MOST_TOKEN_MEBIBYTES, parseTokens } from "../access/token-file.ts";
import type { TokenList } from "../access/token-list.ts";
import type { Card } from "../engine/decision.ts";
import { cardFormatsOf } from "../inputs/wiegand/card-format.ts";
import { ACCESS } from "../rules/access/options.ts";
import { editFile } from "../text/edit-file.ts";
import { BadInput } from "../text/errors.ts";
import { readTextInBackground } from "../text/read-text.ts";
import { Report } from "../text/report.ts";
import { fold } from "../text/words.ts";
import type { TokenLimits, TokenOutcome, TokenPage, TokenRow } from "./api-types.ts";
import type { WebParts } from "./attachment.ts";
import type { AuditView } from "./audit-view.ts";
import { digestOf, newSecret } from "./credentials.ts";
import { HttpError } from "./http.ts";

const ENROL_PATIENCE_MS = 60_000;
const SHOWN_DIGITS = 2;

export function cardNameOf(secret: Secret): string | undefined {
  if ("hex" in secret) return secret.hex;
  return "number" in secret ? `${secret.facility}:${secret.number}` : undefined;
}

function whose({ secret, token }: TokenEntry): string {
  return `a ${secret.type} of ${token.user ?? "nobody"}`;
}

/** Lists and edits the tokens for the panel. No code and no whole card number leaves it. */
export class TokenDesk {
  private readonly parts: WebParts;
  private readonly audit: AuditView;
  /** Without it, a short code could be found from its ref. */
  private readonly pepper = newSecret();
  /** The edits of a run that stores nothing. They hold for as long as their list is in force. */
  private draft: { readonly text: string; readonly list: TokenList } | undefined;
  private edits: Promise<unknown> = Promise.resolve();

  constructor(parts: WebParts, audit: AuditView) {
    this.parts = parts;
    this.audit = audit;
  }

  async page(search: string, most: number): Promise<TokenPage> {
    const storage = await this.storage();
    const { list, report } = this.parts.tokens;
    const wanted = fold(search.trim());
    const found = wanted
      ? list.entries.filter(({ token }) => token.user?.toLowerCase().includes(wanted))
      : list.entries;
    const errors = report?.diagnostics
      .filter(({ severity }) => severity === "error")
      .map((each) => report.format(each));
    return {
      storage,
      total: found.length,
      tokens: found.slice(0, most).map((entry) => this.rowOf(entry)),
      errors: errors ?? [],
    };
  }

  find(ref: string, list: TokenList = this.parts.tokens.list): TokenEntry {
    const start = Number.parseInt(ref, 10);
    const entry = list.entries.find((each) => each.start === start);
    if (entry && this.refOf(entry) === ref) return entry;
    throw new HttpError(409, "the token file has changed meanwhile, so nothing was done", "Look at the list again.");
  }

  add(user: string, secret: Secret, limits: TokenLimits, sender: string): Promise<TokenOutcome> {
    return this.edit(adding(user, secret, limits), `added a ${secret.type}`, user, sender);
  }

  /** Adds the next card that is shown to any reader. */
  async enrol(user: string, limits: TokenLimits, sender: string, gone: AbortSignal): Promise<TokenOutcome> {
    await this.requireStorage();
    // A slip in the limits is told before anyone has walked to the door.
    const trial = new Report("");
    parseTokens(JSON.stringify([{ type: "card", token: "00", ...limitFields(limits) }]), undefined, trial);
    const [slip] = trial.diagnostics.filter(({ severity }) => severity === "error");
    if (slip) throw new BadInput(slip.message, slip.fix);
    const card = await this.nextCard(gone);
    if (!card) throw new HttpError(409, "no card was shown within a minute, so nothing was added");
    return this.add(user, { type: "card", hex: card.hex }, limits, sender);
  }

  limit(ref: string, limits: TokenLimits, sender: string): Promise<TokenOutcome> {
    const { secret, token } = this.find(ref);
    const change = limiting((list) => this.find(ref, list), limits);
    return this.edit(change, `changed the limits of a ${secret.type}`, token.user, sender);
  }

  async revoke(ref: string, sender: string): Promise<TokenOutcome> {
    const entry = this.find(ref);
    const change = removing(async (list) => [this.find(ref, list)]);
    const { warnings } = await this.edit(change, `revoked a ${entry.secret.type}`, entry.token.user, sender);
    const { list } = this.parts.tokens;
    const twins = await list.entriesLike(entry.secret, cardFormatsOf(this.parts.control.config.house));
    const still = twins.map((twin) => `It still opens, as ${whose(twin)} on line ${twin.line}.`);
    return { summary: `Revoked ${whose(entry)}.`, warnings: [...warnings, ...still] };
  }

  private refOf({ start, secret, token, limits }: TokenEntry): string {
    return `${start}-${digestOf(JSON.stringify([this.pepper, secret, token.user, limits])).slice(0, 16)}`;
  }

  private rowOf(entry: TokenEntry): TokenRow {
    const { secret, token, limits } = entry;
    return {
      ref: this.refOf(entry),
      user: token.user,
      type: secret.type,
      ending: cardNameOf(secret)?.slice(-SHOWN_DIGITS),
      isHashed: "hash" in secret,
      limits: { ...limits, duress: token.duress, disarm: token.disarm },
    };
  }

  private async storage(): Promise<TokenPage["storage"]> {
    const { tokensPath: link } = this.parts.control.config;
    if (link === undefined) return "none";
    if (!this.parts.audit) return "memory";
    const folder = dirname(await realpath(link).catch(() => link));
    return access(folder, constants.W_OK).then(
      () => "file",
      () => "read_only",
    );
  }

  private async requireStorage(): Promise<TokenPage["storage"]> {
    const storage = await this.storage();
    if (storage === "none")
      throw new HttpError(409, "the config names no token file", "Add tokens = tokens.json under [access].");
    if (storage === "read_only")
      throw new HttpError(409, "the service may not write the token file", "Run sudo homewire web token-edits on.");
    return storage;
  }

  private nextCard(gone: AbortSignal): Promise<Card | undefined> {
    return new Promise((resolve) => {
      const finish = (card?: Card): void => {
        clearTimeout(patience);
        stopWatching();
        resolve(card);
      };
      const patience = setTimeout(finish, gone.aborted ? 0 : ENROL_PATIENCE_MS);
      const stopWatching = this.parts.control.watchCards(finish);
      gone.addEventListener("abort", () => finish());
    });
  }

  private edit(change: TokenChange, deed: string, user: string | undefined, sender: string): Promise<TokenOutcome> {
    const outcome = this.edits.then(async () => {
      const known = new Set(this.parts.tokens.report?.diagnostics.map(({ message }) => message));
      const { report, result } = await ((await this.requireStorage()) === "memory"
        ? this.editDraft(change)
        : this.editOnDisk(change));
      const [error] = report.diagnostics.filter(({ severity }) => severity === "error");
      if (!result) throw new BadInput(error?.message ?? "nothing was changed", error?.fix);
      this.audit.add({ place: ACCESS, result: "tokens", reason: `${sender} ${deed}`, user });
      const news = report.diagnostics.filter(({ message }) => !known.has(message));
      return { summary: result.summary, warnings: news.map(({ message, fix = "" }) => `Note that ${message}. ${fix}`) };
    });
    this.edits = outcome.catch(() => undefined);
    return outcome;
  }

  private async editDraft(change: TokenChange): Promise<Changed> {
    const { control, tokens } = this.parts;
    const { tokensPath: path = "", house } = control.config;
    const source =
      this.draft?.list === tokens.list
        ? this.draft.text
        : await readTextInBackground(path, MOST_TOKEN_MEBIBYTES).catch(() => undefined);
    const changed = await applyChange(change, { path, house }, source);
    if (changed.result) {
      this.draft = changed.result;
      tokens.use(changed.result.list);
    }
    return changed;
  }

  private async editOnDisk(change: TokenChange): Promise<Changed> {
    const { control } = this.parts;
    const { tokensPath: path = "", house } = control.config;
    let changed: Changed = { report: new Report(path), result: undefined };
    try {
      await editFile({ path, likePath: dirname(path), mostMebibytes: MOST_TOKEN_MEBIBYTES }, async (source) => {
        changed = await applyChange(change, { path, house }, source);
        return changed.result?.text;
      });
      return changed;
    } finally {
      // Also after a refusal, whose cause may be an edit by hand that the list has yet to show.
      await control.reloadTokens(path);
    }
  }
}
