import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { TokenLimits } from "../../api-types.ts";

const PRESETS = { "Any time": "", "Office hours": "Mon-Fri 08:00-18:00", Daytime: "07:00-22:00", Weekends: "weekends" };
const TEXTS = ["hours", "from", "until", "uses", "doors"] as const;

/** Only what differs from `before`, so that an edit leaves the rest of the entry as it is written. */
export function limitsIn(form: FormData, before: TokenLimits): TokenLimits {
  const texts = TEXTS.filter((key) => form.has(key)).map(
    (key) => [key, String(form.get(key)).trim(), before[key] ?? ""] as const,
  );
  const flags = [
    ["duress", form.has("duress"), before.duress ?? false],
    ["disarm", form.has("disarm"), before.disarm ?? true],
  ] as const;
  return Object.fromEntries([...texts, ...flags].filter(([, now, old]) => now !== old).map(([key, now]) => [key, now]));
}

function DateField({ name, label, value = "" }: { name: string; label: string; value: string | undefined }): VNode {
  // A date field would drop a time that the file has.
  const sort = /^(\d{4}-\d\d-\d\d)?$/.test(value) ? ({ type: "date" } as const) : ({ type: "text" } as const);
  return (
    <label>
      {label}
      <input {...sort} name={name} defaultValue={value} />
    </label>
  );
}

export function LimitFields({ limits, doors }: { limits: TokenLimits; doors: readonly string[] }): VNode {
  const [hours, setHours] = useState(limits.hours ?? "");
  const hasMore = Object.entries(limits).some(([key, value]) => key !== "hours" && value !== undefined);
  return (
    <>
      <label>
        Hours
        <input
          type="text"
          name="hours"
          value={hours}
          placeholder="Such as Mon-Fri 08:00-18:00"
          autocomplete="off"
          onInput={({ currentTarget }) => setHours(currentTarget.value)}
        />
      </label>
      <fieldset class="presets" aria-label="Usual hours">
        {Object.entries(PRESETS).map(([title, written]) => (
          <button key={title} type="button" aria-pressed={hours === written} onClick={() => setHours(written)}>
            {title}
          </button>
        ))}
      </fieldset>
      <details open={hasMore}>
        <summary>Dates, uses and doors</summary>
        <div class="fields">
          <DateField name="from" label="From" value={limits.from} />
          <DateField name="until" label="Until" value={limits.until} />
          <label>
            Uses
            <input type="number" name="uses" min={0} defaultValue={limits.uses} placeholder="No limit" />
          </label>
          <label>
            Doors
            <input
              type="text"
              name="doors"
              defaultValue={limits.doors}
              list="doors"
              placeholder="All"
              autocapitalize="none"
            />
            <datalist id="doors">
              {doors.map((id) => (
                <option key={id} value={id} />
              ))}
            </datalist>
          </label>
        </div>
        <label class="check">
          <input type="checkbox" name="disarm" defaultChecked={limits.disarm ?? true} /> May disarm the alarm
        </label>
        <label class="check">
          <input type="checkbox" name="duress" defaultChecked={limits.duress} /> Duress: opens, and raises a silent
          alert
        </label>
      </details>
    </>
  );
}
