import type { Mention, Span } from "../chat/message.ts";
import { truncate } from "../text/truncate.ts";
import { defineOption, type OptionDefinition } from "./definition.ts";
import { describeSchedule, formatSchedule, parseSchedule, type Schedule } from "./digest/schedule.ts";
import { termList, toggle } from "./kinds.ts";

const MAX_MENTIONS = 10;

const oneLine = (text: string): string => text.replace(/\s+/g, " ");
const quoted = (text: string): string => `“${truncate(text, 200)}”`;

/**
 * Every option of a follow. An entry here is all that it takes to add one to the type `FollowOptions`, to `/follow`,
 * to the help and to the panel's forms. Each key is stored in the JSON of `follows.options`, so it must never change.
 */
const DEFINITIONS = {
  include: defineOption<string>({
    ...termList,
    name: "include",
    description: "Only entries with one of these: words, author=name, category=name, /pattern/",
    example: "sql server, c#, /v\\d+/",
    describe: (list) => [`only ${quoted(list)}`],
    cleared: "no include filter",
    field: {
      section: "Filters",
      label: "Only entries with one of these",
      hint: "Separate by commas: words, phrases, author=name, category=name, title=word, /pattern/",
    },
  }),
  exclude: defineOption<string>({
    ...termList,
    name: "exclude",
    description: "No entries with any of these, even if they match include",
    example: "sponsored, category=jobs",
    describe: (list) => [`never ${quoted(list)}`],
    cleared: "no exclude filter",
    field: { section: "Filters", label: "No entries with any of these", hint: "Written the same way. This list wins." },
  }),
  mentions: defineOption<Mention[]>({
    name: "mention",
    description: "Roles, groups or people to ping",
    example: "@news",
    maxLength: 1000,
    async parse(text, { channel, directory }) {
      const found = await directory.findMentions(text, channel);
      if (found.kind === "refused") return { error: found.reason };
      const fits = found.value.length > 0 && found.value.length <= MAX_MENTIONS;
      return fits ? found : { error: `It takes from 1 to ${MAX_MENTIONS} roles, groups or people.` };
    },
    format: (mentions) => mentions.map(({ name }) => `@${name}`).join(", "),
    describe: (mentions) => ["pings", ...mentions.flatMap((mention): Span[] => [" ", { kind: "mention", mention }])],
    cleared: "pings nobody",
    field: { section: "Delivery", label: "Who to ping", hint: "Roles, groups or people by name, separated by commas." },
  }),
  mentionFor: defineOption<string>({
    ...termList,
    name: "mention-for",
    description: "Ping only for entries with one of these words",
    example: "security, outage",
    describe: (list) => [`pings only for ${quoted(list)}`],
    cleared: "pings for every post",
    field: {
      section: "Delivery",
      label: "Ping only for these words",
      hint: "Written as a filter. Leave it empty to ping for every post.",
    },
  }),
  digest: defineOption<Schedule>({
    name: "digest",
    description: "Gather entries into one list: hourly, daily 09:00, weekly mon 09:00 Europe/Paris",
    example: "daily 09:00 Europe/Paris",
    maxLength: 100,
    suggestions: ["hourly", "daily 09:00", "weekly mon 09:00", "off"],
    async parse(text, { directory, current }) {
      if (/^(?:no|off|never)$/i.test(text)) return { value: undefined };
      const schedule = parseSchedule(text, current?.zone ?? (await directory.timeZone()) ?? "UTC");
      return "error" in schedule ? schedule : { value: schedule };
    },
    format: formatSchedule,
    describe: (schedule) => [`a digest ${describeSchedule(schedule)}`],
    cleared: "no digest",
    field: {
      section: "Delivery",
      first: true,
      label: "Digest",
      hint: "hourly, daily 09:00 or weekly mon 09:00, then any time zone. Leave it empty to post at once.",
    },
  }),
  name: defineOption<string>({
    name: "name",
    description: "A name to show in place of the feed's own",
    example: "Release notes",
    maxLength: 100,
    parse: (text) => ({ value: oneLine(text) }),
    format: (name) => name,
    describe: (name) => [`named ${quoted(name)}`],
    cleared: "the feed's own name",
    field: { section: "Look", label: "Name", hint: "Leave it empty for the feed's own." },
  }),
  style: defineOption<"compact" | "link">({
    name: "style",
    description: "card, compact (one line) or link (the platform's own preview)",
    example: "compact",
    maxLength: 100,
    suggestions: ["card", "compact", "link"],
    parse(text) {
      const style = text.toLowerCase();
      if (style === "compact" || style === "link") return { value: style };
      return style === "card" ? { value: undefined } : { error: "It must be card, compact or link." };
    },
    format: (style) => style,
    describe: (style) => [style === "link" ? "bare links" : "compact"],
    cleared: "cards",
    field: {
      section: "Look",
      label: "Style",
      choices: {
        card: "Card, with summary and image",
        compact: "Compact, on one line",
        link: "Bare link, with its own preview",
      },
    },
  }),
  text: defineOption<string>({
    name: "text",
    description: "A line above each post, with {title}, {link}, {author}, {feed} or {summary}",
    example: "New from {author}: {title}",
    maxLength: 300,
    parse(text, { validateTemplate }) {
      const error = validateTemplate(text);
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
    description: "no hides the buttons under each post; reactions still save",
    describe: () => ["no buttons"],
    cleared: "with buttons",
    field: {
      section: "Look",
      label: "Buttons under each post",
      choices: { yes: "Show them", no: "Hide them; reactions still save" },
    },
  }),
  thread: defineOption<true>({
    ...toggle(true, {
      kinds: ["text", "announcement"],
      error: "I open threads only in ordinary channels, not in a forum, a thread or a DM.",
    }),
    name: "thread",
    description: "yes opens a discussion thread under each post",
    describe: () => ["a thread under each post"],
    cleared: "no threads",
    field: {
      section: "Delivery",
      label: "Discussion threads",
      choices: { no: "None", yes: "One under each post" },
      appliesTo: ({ channelKind }) => channelKind === "text" || channelKind === "announcement",
    },
  }),
  publish: defineOption<true>({
    ...toggle(true, { kinds: ["announcement"], error: "Only a Discord announcement channel can publish." }),
    name: "publish",
    description: "yes publishes each post to the servers that follow an announcement channel",
    describe: () => ["published"],
    cleared: "not published",
    field: {
      section: "Delivery",
      label: "Publishing",
      choices: { no: "Keep posts in this server", yes: "Publish to the servers that follow this channel" },
      appliesTo: ({ channelKind }) => channelKind === "announcement",
    },
  }),
  shorts: defineOption<false>({
    ...toggle(false),
    name: "shorts",
    description: "no leaves out YouTube Shorts",
    describe: () => ["no Shorts"],
    cleared: "with Shorts",
    field: {
      section: "Filters",
      label: "YouTube Shorts",
      choices: { yes: "Post them", no: "Leave them out" },
      appliesTo: ({ feedUrl }) => /(?:^|\.)youtube\.com$/.test(new URL(feedUrl).hostname),
    },
  }),
};

type Definitions = typeof DEFINITIONS;

/** The type of each option's value, by key. */
export type OptionValues = { [Key in keyof Definitions]: Parameters<Definitions[Key]["format"]>[0] };

export type FollowOption = OptionDefinition<unknown> & { key: keyof Definitions };

export const FOLLOW_OPTIONS = Object.entries(DEFINITIONS).map(([key, definition]) => ({
  ...definition,
  key,
})) as readonly FollowOption[];
