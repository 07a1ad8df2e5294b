import { mdiContactlessPayment } from "@mdi/js";
import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { TokenOutcome, TokenRow } from "../../api-types.ts";
import { post, problemOf } from "../api.ts";
import { showStrangeCard } from "../bench/acting.ts";
import type { House } from "../live.ts";
import { Dialog } from "../parts/dialog.tsx";
import { Icon } from "../parts/icon.tsx";
import { Note } from "../parts/page.tsx";
import { tell } from "../parts/toasts.tsx";
import { LimitFields, limitsIn } from "./limit-fields.tsx";

/** What the form is for: a new token, or the limits of one that exists. */
export type Purpose = { readonly way: Way; readonly card?: string } | { readonly token: TokenRow };

const WAYS = { enrol: "Show a card", card: "Card number", code: "Code" };
type Way = keyof typeof WAYS;

export function tellOutcome({ summary, warnings }: TokenOutcome): void {
  tell([summary, ...warnings].join(" "), warnings.length > 0 ? "problem" : "news");
}

function Waiting({ house }: { house: House }): VNode {
  const reader = [...house.things.values()].find(({ kind }) => kind.role === "input" && kind.events.includes("card"));
  return (
    <div class="waiting" role="status">
      <span class="badge active">
        <Icon path={mdiContactlessPayment} />
      </span>
      <strong>Show the card to any reader</strong>
      <p class="muted">The next card within a minute is added. The door will deny it this once.</p>
      {house.isSimulated && reader && (
        <button type="button" onClick={() => showStrangeCard(reader.id)}>
          Show a simulated card
        </button>
      )}
    </div>
  );
}

export function TokenForm({ house, purpose, onClose }: { house: House; purpose: Purpose; onClose: () => void }): VNode {
  const token = "token" in purpose ? purpose.token : undefined;
  const [way, setWay] = useState("way" in purpose ? purpose.way : undefined);
  const [problem, setProblem] = useState("");
  const [isBusy, setBusy] = useState(false);
  const [closing] = useState(() => new AbortController());
  // Closing the form must end the wait, or the next card at the door would be added unseen.
  useEffect(() => () => closing.abort(), [closing]);

  async function submit(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    const form = new FormData(event.target as HTMLFormElement);
    const limits = limitsIn(form, token?.limits ?? {});
    const [user, card, code] = ["user", "card", "code"].map((name) => form.get(name) ?? undefined);
    const [path, body] = token
      ? ["limit", { ref: token.ref, limits }]
      : [way === "enrol" ? "enrol" : "add", { user, card, code, limits }];
    setProblem("");
    setBusy(true);
    try {
      tellOutcome(await post<TokenOutcome>(`api/tokens/${path}`, body, { signal: closing.signal }));
      onClose();
    } catch (error) {
      setProblem(problemOf(error));
      setBusy(false);
    }
  }

  const doors = [...house.things.values()]
    .filter(({ kind }) => ["door", "alarm"].includes(kind.name))
    .map(({ id }) => id);
  const isWaiting = isBusy && way === "enrol";
  return (
    <Dialog
      title={token ? `${token.user ?? "No name"}: limits of the ${token.type}` : "Add a card or code"}
      onClose={onClose}
    >
      {isWaiting && <Waiting house={house} />}
      <form class="stack" onSubmit={submit} hidden={isWaiting}>
        {way && (
          <>
            <fieldset class="segments" aria-label="What to add">
              {(Object.keys(WAYS) as Way[]).map((each) => (
                <button key={each} type="button" aria-pressed={each === way} onClick={() => setWay(each)}>
                  {WAYS[each]}
                </button>
              ))}
            </fieldset>
            <label>
              Whose it is
              <input type="text" name="user" required maxLength={200} autocomplete="off" autofocus />
            </label>
          </>
        )}
        {way === "card" && (
          <label>
            Card number
            <input
              type="text"
              name="card"
              required
              defaultValue={"card" in purpose ? purpose.card : ""}
              placeholder="Hex digits, or FACILITY:NUMBER"
              autocomplete="off"
            />
          </label>
        )}
        {way === "code" && (
          <label>
            Code
            <input
              type="text"
              name="code"
              required
              inputMode="numeric"
              pattern="\d+"
              placeholder="Six digits or more is best"
              autocomplete="off"
            />
            <span class="muted small">It is stored as a hash, and cannot be shown again.</span>
          </label>
        )}
        <LimitFields limits={token?.limits ?? {}} doors={doors} />
        {problem && <Note tone="danger">{problem}</Note>}
        <div class="actions">
          <button type="button" onClick={onClose}>
            Cancel
          </button>
          <button type="submit" class="primary" disabled={isBusy}>
            {token ? "Save" : way === "enrol" ? "Wait for the card" : "Add"}
          </button>
        </div>
      </form>
    </Dialog>
  );
}
