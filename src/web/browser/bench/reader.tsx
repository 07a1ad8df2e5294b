import { mdiContactlessPayment, mdiDialpad } from "@mdi/js";
import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { TokenPage, TokenRow } from "../../api-types.ts";
import { post } from "../api.ts";
import { useFetched } from "../hooks.ts";
import { lastDecision, revisions, type Thing } from "../live.ts";
import { Icon } from "../parts/icon.tsx";
import { Keypad } from "../parts/keypad.tsx";
import { attempt } from "../parts/toasts.tsx";
import { useStore } from "../store.ts";
import { spoken, titleOf } from "../words.ts";
import { act, showStrangeCard } from "./acting.ts";

const WALLET = 5;
const SHOWN_MS = 5000;
/** Longer than a reader's gap between frames, and than a keypad's key is down. */
const KEY_MS = 180;

interface Screen {
  readonly text: string;
  readonly tone: string;
}

const IDLE: Screen = { text: "Ready", tone: "" };

export function Reader({ thing: { id, kind, letters = "" } }: { thing: Thing }): VNode {
  const { data } = useFetched<TokenPage>("api/tokens", useStore(revisions.tokens));
  const takesCards = kind.events.includes("card");
  const tokens = data?.tokens.filter(({ type, isHashed }) => (type === "card" ? takesCards : !isHashed)) ?? [];
  const [screen, setScreen] = useState(IDLE);
  useEffect(
    () =>
      lastDecision.follow(() => {
        const { reader, result = "", reason, user } = lastDecision.value ?? {};
        if (reader !== id || result === "alert") return;
        setScreen(
          result === "granted"
            ? { text: `Welcome, ${user ?? "friend"}`, tone: "good" }
            : { text: `${spoken(result)}: ${reason}`, tone: "bad" },
        );
      }),
    [id],
  );
  useEffect(() => {
    const timer = setTimeout(setScreen, SHOWN_MS, IDLE);
    return () => clearTimeout(timer);
  }, [screen]);

  function press(key: string): void {
    setScreen(({ text }) => (/\d/.test(key) ? { text: `${text.startsWith("•") ? text : ""}•`, tone: "" } : IDLE));
    void act(`keys ${id} ${key}`, KEY_MS);
  }
  function show({ ref, type }: TokenRow): void {
    if (type === "code") setScreen({ text: "Typing…", tone: "" });
    void attempt(post("api/bench/token", { ref, reader: id }));
  }

  return (
    <div class="reader">
      <div class="device">
        <p class={`screen ${screen.tone}`} role="status">
          {screen.text}
        </p>
        <Keypad
          label={`Keys of ${titleOf(id)}`}
          onDigit={press}
          corners={[
            { label: "*", press: () => press("*") },
            { label: "#", press: () => press("#") },
          ]}
        />
        {letters && (
          <div class="letters">
            {[...letters].map((key) => (
              <button key={key} type="button" onClick={() => act(`keys ${id} ${key}`, KEY_MS)}>
                {key}
              </button>
            ))}
          </div>
        )}
      </div>
      <div class="wallet">
        {tokens.slice(0, WALLET).map((token) => (
          <button
            key={token.ref}
            type="button"
            class={token.type === "card" ? "pass" : "slip"}
            title={token.type === "card" ? "Show this card" : "Type this code"}
            onClick={() => show(token)}
          >
            <Icon path={token.type === "card" ? mdiContactlessPayment : mdiDialpad} />
            <span>
              <bdi>{token.user ?? "No name"}</bdi> <small>{token.type}</small>
            </span>
          </button>
        ))}
        {takesCards && (
          <button
            type="button"
            class="pass strange"
            title="Show a card that nobody knows"
            onClick={() => showStrangeCard(id)}
          >
            <Icon path={mdiContactlessPayment} />
            <span>
              stranger <small>card</small>
            </span>
          </button>
        )}
      </div>
    </div>
  );
}
