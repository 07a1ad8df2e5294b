import { mdiBackspaceOutline, mdiCheck } from "@mdi/js";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { post, problemOf } from "../api.ts";
import type { Thing } from "../live.ts";
import { statusOf } from "../looks.ts";
import { Dialog } from "../parts/dialog.tsx";
import { Badge, Icon } from "../parts/icon.tsx";
import { Keypad } from "../parts/keypad.tsx";
import { Note } from "../parts/page.tsx";
import { titleOf } from "../words.ts";

export function AlarmKeypad({ thing, onClose }: { thing: Thing; onClose: () => void }): VNode {
  const [code, setCode] = useState("");
  const [problem, setProblem] = useState("");

  function submit(event?: Event): void {
    event?.preventDefault();
    if (code === "") return;
    setCode("");
    setProblem("");
    post("api/code", { id: thing.id, code }).then(onClose, (error: unknown) => setProblem(problemOf(error)));
  }

  return (
    <Dialog title={titleOf(thing.id)} onClose={onClose}>
      <div class="row">
        <Badge thing={thing} />
        <div>
          <strong>{statusOf(thing)}</strong>
          <p class="muted">Your code {thing.state === "disarmed" ? "arms" : "disarms"} it, under your name.</p>
        </div>
      </div>
      <form class="code-entry" onSubmit={submit}>
        <input
          type="password"
          aria-label="Code"
          inputMode="none"
          autocomplete="one-time-code"
          autofocus
          value={code}
          onInput={({ currentTarget }) => setCode(currentTarget.value)}
        />
        <Keypad
          label="Keypad"
          onDigit={(digit) => setCode((typed) => typed + digit)}
          corners={[
            { label: "Backspace", face: <Icon path={mdiBackspaceOutline} />, press: () => setCode(code.slice(0, -1)) },
            { label: "Submit", face: <Icon path={mdiCheck} />, press: submit },
          ]}
        />
      </form>
      {problem && <Note tone="danger">{problem}</Note>}
    </Dialog>
  );
}
