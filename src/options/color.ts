const COLORS = new Map([
  ["red", "#e53935"],
  ["orange", "#fb8c00"],
  ["yellow", "#fdd835"],
  ["green", "#43a047"],
  ["teal", "#00897b"],
  ["cyan", "#00acc1"],
  ["blue", "#1e88e5"],
  ["purple", "#8e24aa"],
  ["pink", "#ec407a"],
  ["brown", "#795548"],
  ["gray", "#9e9e9e"],
  ["black", "#000000"],
  ["white", "#ffffff"],
]);

export const COLOR_NAMES = [...COLORS.keys()];

/** A name, or 3 or 6 hex digits with or without `#`, as `#rrggbb`. Null for anything else. */
export function parseColor(typed: string): string | null {
  // Slack turns `#abc` into `<#C123|abc>` when a channel has that name.
  const text = typed.toLowerCase().replace(/^<#\w+\|([^>]+)>$|^(?:#|0x)/, "$1");
  if (/^[\da-f]{6}$/.test(text)) return `#${text}`;
  if (/^[\da-f]{3}$/.test(text)) return `#${text.replace(/./g, "$&$&")}`;
  return COLORS.get(text === "grey" ? "gray" : text) ?? null;
}

/** The name of a `#rrggbb` color, if it has one. */
export function formatColor(color: string): string {
  return COLOR_NAMES.find((name) => COLORS.get(name) === color) ?? color;
}
