import type { ChannelInfo } from "../../../src/chat/directory.ts";
import type { Field } from "../../../src/chat/form.ts";
import type { Follow } from "../../../src/follows/follows.ts";
import type { Typed } from "../options/read.ts";
import { written } from "../options/read.ts";
import { FOLLOW_OPTIONS } from "../options/table.ts";

/** The options that share a form, which in Discord holds five fields. */
export interface Section {
  title: string;
  options: string[];
  /** What it says while all of them are at their defaults. */
  usual: string;
}

export const SECTIONS: readonly Section[] = [
  { title: "Filters", options: ["include", "exclude", "shorts"], usual: "none, so every entry is posted" },
  { title: "Look", options: ["name", "style", "text", "buttons"], usual: "cards with buttons" },
  {
    title: "Delivery",
    options: ["digest", "mention", "mention-for", "thread", "publish"],
    usual: "each entry as it comes, pinging nobody",
  },
];

interface Wording {
  label: string;
  hint?: string;
  /** Labels by value, the default first. */
  choices?: Record<string, string>;
  /** Whether the option means anything for this follow. */
  applies?(follow: Follow, kind: ChannelInfo["kind"] | undefined): boolean;
}

const WORDING: Record<string, Wording> = {
  include: {
    label: "Only entries with one of these",
    hint: "Separate by commas: words, phrases, author=name, category=name, title=word, /pattern/",
  },
  exclude: { label: "No entries with any of these", hint: "Written the same way. This list wins." },
  shorts: {
    label: "YouTube Shorts",
    choices: { yes: "Post them", no: "Leave them out" },
    applies: ({ feed }) => /(?:^|\.)youtube\.com$/.test(new URL(feed.url).hostname),
  },
  name: { label: "Name", hint: "Leave it empty for the feed's own." },
  style: {
    label: "Style",
    choices: {
      card: "Card, with summary and image",
      compact: "Compact, on one line",
      link: "Bare link, with its own preview",
    },
  },
  text: { label: "A line above each post", hint: "It may hold {title}, {link}, {author}, {feed} and {summary}." },
  buttons: { label: "Buttons under each post", choices: { yes: "Show them", no: "Hide them; reactions still save" } },
  digest: {
    label: "Digest",
    hint: "hourly, daily 09:00 or weekly mon 09:00, then any time zone. Leave it empty to post at once.",
  },
  mention: { label: "Who to ping", hint: "Roles, groups or people by name, separated by commas." },
  "mention-for": {
    label: "Ping only for these words",
    hint: "Written as a filter. Leave it empty to ping for every post.",
  },
  thread: {
    label: "Discussion threads",
    choices: { no: "None", yes: "One under each post" },
    applies: (_, kind) => kind === "text" || kind === "announcement",
  },
  publish: {
    label: "Publishing",
    choices: { no: "Keep posts in this server", yes: "Publish to the servers that follow this channel" },
    applies: (_, kind) => kind === "announcement",
  },
};

/** A section's fields, holding the follow's present values or else what was `typed` before. */
export function fieldsOf(
  section: Section,
  follow: Follow,
  kind: ChannelInfo["kind"] | undefined,
  typed: Typed,
): Field[] {
  return section.options.flatMap((name): Field[] => {
    const [option, wording] = [FOLLOW_OPTIONS.find((option) => option.name === name), WORDING[name]];
    if (!option || !wording) return [];
    const { label, hint, choices, applies } = wording;
    const value = typed[name] ?? written(option, follow.options);
    if (!value && applies?.(follow, kind) === false) return [];
    if (!choices) {
      // A list is stored with a space after each comma, which may have made it longer.
      const maxLength = Math.max(option.maxLength, value.length);
      return [{ kind: "text", name, label, hint, value, maxLength, placeholder: option.example }];
    }
    const listed = Object.entries(choices).map(([value, label]) => ({ value, label }));
    return [{ kind: "choice", name, label, required: true, choices: listed, value: value || listed[0]?.value }];
  });
}
