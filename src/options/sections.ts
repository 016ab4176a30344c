/**
 * The forms of a follow's panel. Each option names its section in definitions/, and a section holds at most five, the
 * most that a Discord form takes. Append only: a section's index is in the ids of buttons on existing messages.
 * `defaultSummary` is shown while all of a section's options are at their defaults.
 */
export const SECTIONS = [
  { title: "Filters", defaultSummary: "none, so every entry is posted" },
  { title: "Look", defaultSummary: "cards with buttons" },
  { title: "Delivery", defaultSummary: "each entry as it comes, pinging nobody" },
  { title: "Content", defaultSummary: "the entry's own text and pictures, edited when it changes" },
  { title: "Checks", defaultSummary: "on the usual schedule" },
] as const;

export type Section = (typeof SECTIONS)[number];
