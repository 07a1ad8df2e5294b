import type { VNode } from "preact";
import { Store, useStore } from "../store.ts";
import { Dialog } from "./dialog.tsx";

interface Question {
  readonly title: string;
  readonly text: string;
  readonly verb: string;
  readonly isDestructive?: boolean;
}

const asked = new Store<(Question & { readonly answer: (isYes: boolean) => void }) | undefined>(undefined);

export function confirmed(question: Question): Promise<boolean> {
  return new Promise<boolean>((answer) => asked.set({ ...question, answer })).finally(() => asked.set(undefined));
}

export function Confirmation(): VNode | null {
  const question = useStore(asked);
  if (!question) return null;
  const { title, text, verb, isDestructive, answer } = question;
  return (
    <Dialog title={title} onClose={() => answer(false)}>
      <p class="muted">{text}</p>
      <div class="actions">
        <button type="button" onClick={() => answer(false)}>
          Cancel
        </button>
        <button type="button" class={isDestructive ? "destructive" : "primary"} onClick={() => answer(true)}>
          {verb}
        </button>
      </div>
    </Dialog>
  );
}
