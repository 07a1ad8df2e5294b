import { render, type VNode } from "preact";
import { checkSession, logIn, problemOf, session } from "./api.ts";
import { Login } from "./login.tsx";
import { Shell } from "./shell.tsx";
import { Store, useStore } from "./store.ts";
import { followTheme } from "./theme.ts";

const RECHECK_MS = 3000;

const route = new Store("");
const trouble = new Store("");

function Panel(): VNode | null {
  const [known, page, problem] = [useStore(session), useStore(route), useStore(trouble)];
  if (known?.isLoggedIn) return <Shell route={page} />;
  return known || problem ? <Login session={known} trouble={problem} /> : null;
}

/** The link of a simulated run has its key in the fragment, which goes before anything else happens. */
async function followAddress(): Promise<void> {
  const key = /^#key=([\w-]+)/.exec(location.hash)?.[1];
  if (key) history.replaceState(null, "", "#bench");
  route.set(location.hash.slice(1));
  try {
    if (key) await logIn({ key });
    else if (!session.value) await checkSession();
    trouble.set("");
  } catch (error) {
    trouble.set(problemOf(error));
  }
}

followTheme();
addEventListener("hashchange", followAddress);
void followAddress();
// The page that says how to set a password turns into the login once there is one.
setInterval(() => {
  if (!document.hidden && !session.value?.isLoggedIn && !session.value?.hasPassword)
    checkSession().catch(() => undefined);
}, RECHECK_MS);
render(<Panel />, document.getElementById("panel") as HTMLElement);
