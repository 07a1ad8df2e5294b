import { Store } from "./store.ts";

const KEY = "homewire-theme-1";
const system = matchMedia("(prefers-color-scheme: dark)");

/** A browser may refuse storage, and the choice then lasts for the visit. */
function withStorage<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

let chosen = withStorage((storage) => storage.getItem(KEY));
export const isDark: Store<boolean> = new Store(false);

function apply(): void {
  isDark.set(chosen ? chosen === "dark" : system.matches);
  document.documentElement.dataset.theme = isDark.value ? "dark" : "light";
}

/** Choosing what the system has goes back to following it. */
export function flipTheme(): void {
  chosen = isDark.value === system.matches ? (isDark.value ? "light" : "dark") : undefined;
  withStorage((storage) => (chosen ? storage.setItem(KEY, chosen) : storage.removeItem(KEY)));
  apply();
}

export function followTheme(): void {
  apply();
  system.addEventListener("change", apply);
}
