import { mdiClockOutline, mdiCreditCardOutline, mdiDialpad, mdiTrashCanOutline } from "@mdi/js";
import type { VNode } from "preact";
import type { TokenOutcome, TokenPage, TokenRow } from "../../api-types.ts";
import { post } from "../api.ts";
import { confirmed } from "../parts/confirm.tsx";
import { Icon } from "../parts/icon.tsx";
import { Note } from "../parts/page.tsx";
import { attempt } from "../parts/toasts.tsx";
import { tellOutcome } from "./token-form.tsx";

function describe({ type, ending, limits: { hours, from, until, uses, doors, duress, disarm } }: TokenRow): string {
  const limits = [
    hours,
    from && `from ${from}`,
    until && `until ${until}`,
    uses && `${uses} use${uses === "1" ? "" : "s"} in all`,
    doors !== undefined && (doors ? `only ${doors}` : "no door"),
    disarm === false && "may not disarm",
    duress && "duress",
  ].filter(Boolean);
  return [type === "card" ? `Card ending ${ending}` : "Code", ...(limits.length > 0 ? limits : ["any time"])].join(
    " · ",
  );
}

async function revoke({ ref, type, user = "nobody" }: TokenRow): Promise<void> {
  const question = {
    title: `Revoke the ${type} of ${user}?`,
    text: "It stops opening at once.",
    verb: "Revoke",
    isDestructive: true,
  };
  if (await confirmed(question)) await attempt(post<TokenOutcome>("api/tokens/revoke", { ref }).then(tellOutcome));
}

export function StorageNote({ page: { storage, errors } }: { page: TokenPage }): VNode {
  return (
    <>
      {storage === "none" && (
        <Note tone="rest">
          The config names no token file. Add <code>tokens = tokens.json</code> under <code>[access]</code>.
        </Note>
      )}
      {storage === "memory" && (
        <Note tone="rest">This is a simulated run: edits last until it ends or reloads, and no file changes.</Note>
      )}
      {storage === "read_only" && (
        <Note tone="warning">
          The service may not write the token file. To edit tokens here, run{" "}
          <code>sudo homewire web token-edits on</code>
        </Note>
      )}
      {errors.length > 0 && (
        <Note tone="danger">The token file is refused, and these are the tokens from before. {errors[0]}</Note>
      )}
    </>
  );
}

export function TokenList({
  tokens,
  edit,
}: {
  tokens: readonly TokenRow[];
  edit: ((token: TokenRow) => void) | undefined;
}): VNode {
  return (
    <ul class="list tokens">
      {tokens.map((token) => {
        const what = `the ${token.type} of ${token.user ?? "nobody"}`;
        return (
          <li key={token.ref}>
            <span class="badge rest">
              <Icon path={token.type === "card" ? mdiCreditCardOutline : mdiDialpad} />
            </span>
            <div class="grow">
              <strong>
                <bdi>{token.user ?? "No name"}</bdi>
              </strong>
              <p class="muted">{describe(token)}</p>
            </div>
            {edit && (
              <>
                <button
                  type="button"
                  class="plain square"
                  aria-label={`Set the hours of ${what}`}
                  title="Hours and limits"
                  onClick={() => edit(token)}
                >
                  <Icon path={mdiClockOutline} />
                </button>
                <button
                  type="button"
                  class="plain square"
                  aria-label={`Revoke ${what}`}
                  title="Revoke"
                  onClick={() => revoke(token)}
                >
                  <Icon path={mdiTrashCanOutline} />
                </button>
              </>
            )}
          </li>
        );
      })}
    </ul>
  );
}
