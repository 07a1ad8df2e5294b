import {
  mdiChartTimeline,
  mdiChip,
  mdiGestureTapButton,
  mdiHomeOutline,
  mdiKeyOutline,
  mdiLanDisconnect,
  mdiLogout,
  mdiWeatherNight,
  mdiWhiteBalanceSunny,
} from "@mdi/js";
import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { logOut } from "./api.ts";
import { BenchPage } from "./bench/page.tsx";
import { DoorPage } from "./door/page.tsx";
import { HousePage } from "./house/page.tsx";
import { connection, type House, house as houseStore, stayConnected } from "./live.ts";
import { Confirmation } from "./parts/confirm.tsx";
import { Icon } from "./parts/icon.tsx";
import { attempt, Toasts } from "./parts/toasts.tsx";
import { useStore } from "./store.ts";
import { isDark as darkStore, flipTheme } from "./theme.ts";
import { TimelinePage } from "./timeline/page.tsx";
import { WiringPage } from "./wiring/page.tsx";
import { clockTime, spoken } from "./words.ts";

interface Page {
  readonly name: string;
  readonly icon: string;
  readonly View: (props: { house: House }) => VNode;
  /** Whether all of it is switched off while the connection is lost. The others are still worth reading. */
  readonly needsConnection?: boolean;
}

const HOUSE: Page = { name: "house", icon: mdiHomeOutline, View: HousePage, needsConnection: true };
const BENCH: Page = { name: "bench", icon: mdiGestureTapButton, View: BenchPage, needsConnection: true };
const PAGES: readonly Page[] = [
  HOUSE,
  { name: "timeline", icon: mdiChartTimeline, View: TimelinePage },
  { name: "wiring", icon: mdiChip, View: WiringPage },
  { name: "door", icon: mdiKeyOutline, View: DoorPage, needsConnection: true },
];
const CONNECTION_WORDS = { opening: "Connecting", live: "Live", lost: "Offline" };

export function Shell({ route }: { route: string }): VNode {
  const [house, link, isDark] = [useStore(houseStore), useStore(connection), useStore(darkStore)];
  const pages = house?.isSimulated ? [...PAGES, BENCH] : PAGES;
  const page = pages.find(({ name }) => name === route) ?? HOUSE;
  const main = useRef<HTMLElement>(null);
  const firstRoute = useRef<string | undefined>(route);
  useEffect(stayConnected, []);
  useEffect(() => {
    document.title = `${spoken(page.name)} · ${house?.name ?? "homewire"}`;
  }, [page, house?.name]);
  useEffect(() => {
    if (firstRoute.current === route) return;
    firstRoute.current = undefined;
    scrollTo(0, 0);
    main.current?.querySelector("h1")?.focus({ preventScroll: true });
  }, [route]);

  return (
    <div class={`shell ${link.is}`}>
      <header class="bar">
        <img src="icon.svg" alt="" width={32} height={32} />
        <div class="grow">
          <strong>homewire</strong>
          <p class="link">
            {CONNECTION_WORDS[link.is]}
            {house?.isSimulated ? " · simulated" : house?.name && ` · ${house.name}`}
          </p>
        </div>
        <div class="tools">
          <button
            type="button"
            class="plain square"
            aria-label="Dark colours"
            title="Light or dark"
            aria-pressed={isDark}
            onClick={flipTheme}
          >
            <Icon path={isDark ? mdiWhiteBalanceSunny : mdiWeatherNight} />
          </button>
          <button
            type="button"
            class="plain square"
            aria-label="Log out"
            title="Log out"
            onClick={() => attempt(logOut())}
          >
            <Icon path={mdiLogout} />
          </button>
        </div>
      </header>
      <nav aria-label="Pages">
        {pages.map(({ name, icon }) => (
          <a key={name} href={`#${name}`} aria-current={name === page.name ? "page" : undefined}>
            <Icon path={icon} />
            {spoken(name)}
          </a>
        ))}
      </nav>
      <main ref={main}>
        {link.is === "lost" && (
          <div class="offline" role="alert">
            <Icon path={mdiLanDisconnect} />
            <p>
              <strong>Connection lost.</strong> What you see is from {clockTime(link.since)}, and may be out of date.
              Trying again…
            </p>
          </div>
        )}
        {house && (
          <fieldset class="page" role="presentation" disabled={link.is === "lost" && page.needsConnection}>
            <page.View house={house} />
          </fieldset>
        )}
        <Toasts />
      </main>
      <Confirmation />
    </div>
  );
}
