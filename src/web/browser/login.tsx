import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { logIn, problemOf, type Session } from "./api.ts";
import { Note } from "./parts/page.tsx";

export function Login({ session, trouble }: { session: Session | undefined; trouble: string }): VNode {
  const [problem, setProblem] = useState("");
  const [isBusy, setBusy] = useState(false);

  async function submit(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    const password = String(new FormData(event.target as HTMLFormElement).get("password"));
    setProblem("");
    setBusy(true);
    await logIn({ password }).catch((error: unknown) => setProblem(problemOf(error)));
    setBusy(false);
  }

  return (
    <main class="login">
      <img src="icon.svg" alt="" width={64} height={64} />
      <h1>homewire</h1>
      <form class="card" onSubmit={submit}>
        {session?.hasPassword && (
          <>
            <label>
              Password
              <input type="password" name="password" required autocomplete="current-password" ref={focusOnce} />
            </label>
            <button type="submit" class="primary" disabled={isBusy}>
              Log in
            </button>
          </>
        )}
        {session?.hasLink && (
          <p>{session.hasPassword ? "Or open" : "To log in, open"} the link that homewire printed in its terminal.</p>
        )}
        {session && !session.hasPassword && !session.hasLink && (
          <>
            <p>No password is set yet, so nobody can log in. On the board, run:</p>
            <code class="block">sudo homewire web password</code>
          </>
        )}
        {(problem || trouble) && <Note tone="danger">{problem || trouble}</Note>}
      </form>
    </main>
  );
}

function focusOnce(input: HTMLInputElement | null): void {
  queueMicrotask(() => input?.focus());
}
