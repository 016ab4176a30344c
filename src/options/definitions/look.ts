import { oneLine } from "../../text/characters.ts";
import { defineOption } from "../definition.ts";
import { oneOf, quoted, toggle } from "../kinds.ts";
import { validateLine } from "../template.ts";

export const LOOK_OPTIONS = {
  name: defineOption<string>({
    name: "name",
    changesLook: true,
    description: "A name to show in place of the feed's own",
    example: "Release notes",
    maxLength: 100,
    parse: (text) => ({ value: oneLine(text) || undefined }),
    format: (name) => name,
    describe: (name) => [`named ${quoted(name)}`],
    cleared: "the feed's own name",
    perFeed: true,
    field: { section: "Look", label: "Name", hint: "Leave it empty for the feed's own." },
  }),
  style: defineOption<"full" | "compact" | "link">({
    ...oneOf("card", ["full", "compact", "link"]),
    name: "style",
    changesLook: true,
    description: "card, full (the whole text), compact (one line) or link (the platform's own preview)",
    example: "compact",
    describe: (style) => [{ full: "the whole text", compact: "compact", link: "bare links" }[style]],
    cleared: "cards",
    field: {
      section: "Look",
      label: "Style",
      choices: {
        card: "Card, with summary and image",
        full: "Full, with the entry's whole text",
        compact: "Compact, on one line",
        link: "Bare link, with its own preview",
      },
    },
  }),
  text: defineOption<string>({
    name: "text",
    changesLook: true,
    description: "A line above each post, with {title}, {link}, {author}, {feed} or {summary}",
    example: "New from {author}: {title}",
    maxLength: 300,
    parse(text) {
      const error = validateLine(text);
      return error ? { error } : { value: oneLine(text) };
    },
    format: (text) => text,
    describe: (text) => [`the line ${quoted(text)}`],
    cleared: "no line of text",
    field: {
      section: "Look",
      label: "A line above each post",
      hint: "It may hold {title}, {link}, {author}, {feed} and {summary}.",
    },
  }),
  buttons: defineOption<false>({
    ...toggle(false),
    name: "buttons",
    changesLook: true,
    description: "no hides the buttons under each post; reactions still save",
    describe: () => ["no buttons"],
    cleared: "with buttons",
    field: {
      section: "Look",
      label: "Buttons under each post",
      choices: { yes: "Show them", no: "Hide them; reactions still save" },
    },
  }),
  sender: defineOption<"feed">({
    ...oneOf("bot", ["feed"]),
    name: "sender",
    changesLook: true,
    description: "feed posts under the feed's name and icon, not the bot's",
    describe: () => ["under the feed's name"],
    cleared: "under the bot's name",
    field: {
      section: "Look",
      label: "Posted by",
      choices: { bot: "The bot", feed: "The feed, with its name and icon" },
    },
  }),
};
