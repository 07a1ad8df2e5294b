/** Ids, states and times as people read them. */

export function spoken(word: string): string {
  const text = word.replaceAll("_", " ");
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function sentence(text: string): string {
  // An id keeps its spelling.
  return `${/^\w+[._]/.test(text) ? text : text.charAt(0).toUpperCase() + text.slice(1)}.`;
}

const NOUNS: Readonly<Record<string, string>> = {
  wiegand: "reader",
  rgb_light: "light",
  analog: "voltage",
  encoder: "knob",
};

/** "Hall light" for light.hall. */
export function titleOf(id: string): string {
  const [kind = "", name] = id.split(".");
  const noun = (NOUNS[kind] ?? kind).replaceAll("_", " ");
  if (name === undefined) return spoken(kind);
  return kind === "remote" || name.replaceAll("_", " ").endsWith(noun) ? spoken(name) : `${spoken(name)} ${noun}`;
}

export function amount(value: number, unit: string = ""): string {
  return `${value.toLocaleString(undefined, { maximumFractionDigits: Math.abs(value) < 1 ? 3 : 2 })} ${unit}`.trim();
}

export function clockTime(ms: number, fractionalSecondDigits?: 3): string {
  const twoDigits = { hour: "2-digit", minute: "2-digit", second: "2-digit", hourCycle: "h23" } as const;
  return new Date(ms).toLocaleTimeString(undefined, { ...twoDigits, fractionalSecondDigits });
}

export function dayOf(ms: number): string {
  return new Date(ms).toLocaleDateString(undefined, {
    weekday: "short",
    day: "numeric",
    month: "short",
    year: "numeric",
  });
}

const UNITS = [
  [86_400_000, "d"],
  [3_600_000, "h"],
  [60_000, "min"],
  [1000, "s"],
] as const;

export function span(ms: number): string {
  const unit = UNITS.find(([size]) => ms >= size);
  return unit ? `${Number((ms / unit[0]).toFixed(ms < 10 * unit[0] ? 1 : 0))} ${unit[1]}` : `${Math.round(ms)} ms`;
}
