import { mdiAlert, mdiCheckCircleOutline, mdiPrinterOutline } from "@mdi/js";
import type { VNode } from "preact";
import type { Finding, WiredPin, Wiring } from "../../api-types.ts";
import { useFetched } from "../hooks.ts";
import { boardNow, type House, pins, revisions } from "../live.ts";
import { Icon } from "../parts/icon.tsx";
import { Note, PageHead } from "../parts/page.tsx";
import { useStore } from "../store.ts";
import { dayOf, sentence } from "../words.ts";

const SUPPLIES: Readonly<Record<string, string>> = { "3.3 V": "volts3", "5 V": "volts5", ground: "ground" };
const LEGEND = { input: "input", output: "output", volts5: "5 V", volts3: "3.3 V", ground: "ground", free: "free" };
const TONES = { error: "danger", warning: "warning", note: "rest" } as const;

function Level({ pin }: { pin: string }): VNode | null {
  const duty = useStore(pins)[pin];
  if (duty === undefined) return null;
  const text = duty === 0 ? "low" : duty === 100 ? "high" : `${Number(duty.toFixed(1))}%`;
  return <span class={duty > 0 ? "level high" : "level"}>{text}</span>;
}

interface PinProps {
  readonly name: string;
  readonly position?: number;
  readonly use: WiredPin | undefined;
  readonly findings: readonly Finding[];
}

function Pin({ name, position, use, findings }: PinProps): VNode {
  const sort = SUPPLIES[name] ?? (use ? (use.direction ?? "input") : "free");
  return (
    <li class={`pin ${sort}`} data-pin={name}>
      <span class="socket">
        <span class="dot">{position}</span>
      </span>
      <span class="carries">
        <span>{name}</span> <Level pin={name} />
      </span>
      {use && (
        <span class="use">
          <strong>
            {findings.some((finding) => finding.pins.includes(name)) && (
              <span class="flag" role="img" aria-label="Has a warning:">
                <Icon path={mdiAlert} />
              </span>
            )}
            {use.id} {use.key}
          </strong>
          <span class="muted">{[use.direction, use.note].filter(Boolean).join(", ")}</span>
        </span>
      )}
    </li>
  );
}

function Findings({ findings }: { findings: readonly Finding[] }): VNode {
  return (
    <section class="card findings">
      <h2>Check</h2>
      {findings.length === 0 && (
        <p class="row fine">
          <Icon path={mdiCheckCircleOutline} /> No warnings for this config.
        </p>
      )}
      {findings.map(({ severity, place, message, fix }) => (
        <Note key={place + message} tone={TONES[severity]}>
          <p>
            <strong>{sentence(message)}</strong> {fix}
          </p>
          <code>{place}</code>
        </Note>
      ))}
    </section>
  );
}

export function WiringPage({ house }: { house: House }): VNode {
  const { data, problem } = useFetched<Wiring>("api/wiring", useStore(revisions.tokens));
  const { header = [], uses = [], findings = [] } = data ?? {};
  const others = uses.filter(({ pin }) => !header.includes(pin));
  return (
    <>
      <PageHead title="Wiring" lead={data ? `${uses.length} pins in use, from ${data.config}` : ""}>
        <button type="button" onClick={() => print()}>
          <Icon path={mdiPrinterOutline} /> Print
        </button>
        <p class="print-only muted">
          {house.name} · homewire {house.release} · {dayOf(boardNow())}
        </p>
      </PageHead>
      {problem && <Note tone="danger">{problem}</Note>}
      {data && (
        <div class="split wiring">
          <Findings findings={findings} />
          <div class="stack">
            {header.length > 0 && (
              <section class="card board" aria-label="The 40-pin header">
                <ol class="header">
                  {header.map((name, index) => (
                    <Pin
                      key={index}
                      name={name}
                      position={index + 1}
                      use={uses.find(({ pin }) => pin === name)}
                      findings={findings}
                    />
                  ))}
                </ol>
                <p class="muted small">Seen from above, with the USB ports towards you. Pin 1 is the square one.</p>
                <ul class="legend">
                  {Object.entries(LEGEND).map(([sort, text]) => (
                    <li key={sort} class={sort}>
                      <span class="dot" /> {text}
                    </li>
                  ))}
                </ul>
              </section>
            )}
            {others.length > 0 && (
              <section class="card">
                <h2>{header.length > 0 ? "On other chips" : "Pins"}</h2>
                <ul class="loose">
                  {others.map((use) => (
                    <Pin key={use.pin} name={use.pin} use={use} findings={findings} />
                  ))}
                </ul>
              </section>
            )}
          </div>
        </div>
      )}
    </>
  );
}
