import type { ChannelInfo } from "../../../src/chat/directory.ts";
import { describeSchedule, formatSchedule, parseSchedule } from "../../../src/options/digest/schedule.ts";
import { validateTerm } from "../../../src/options/filter/filter.ts";
import { formatTerms, parseTerms } from "../../../src/options/filter/terms.ts";
import { mentionSpans } from "../../../src/posts/render/mentions.ts";
import { validateTemplate } from "../../../src/posts/render/template.ts";
import { truncate } from "../../../src/text/truncate.ts";
import { type Circumstances, type FollowOption, option, type Reading } from "./option.ts";

const MAX_MENTIONS = 10;
const MAX_PATTERNS = 5;

const oneLine = (text: string): string => text.replace(/\s+/g, " ");
const quoted = (text: string): string => `“${truncate(text, 200)}”`;

/** What the three lists of words have in common. */
const WORDS = {
  maxLength: 1000,
  write: (list: string): string => list,
  async read(typed: string): Promise<Reading<string>> {
    const terms = parseTerms(typed);
    if (terms.length === 0) return { error: "It needs at least one word." };
    if (terms.filter(({ pattern }) => pattern).length > MAX_PATTERNS) {
      return { error: `It takes at most ${MAX_PATTERNS} patterns. Join some with |.` };
    }
    const error = (await Promise.all(terms.map(validateTerm))).find(Boolean);
    return error ? { error } : { value: formatTerms(terms) };
  },
};

/** An option that is `yes` or `no`, and is stored only when it is `unusual`. */
function toggle<Unusual extends boolean>(
  unusual: Unusual,
  only?: { kinds: ChannelInfo["kind"][]; error: string },
): Pick<FollowOption, "example" | "maxLength" | "suggestions"> & {
  write(): string;
  read(typed: string, circumstances: Circumstances): Promise<Reading<Unusual | undefined>>;
} {
  const example = unusual ? "yes" : "no";
  return {
    example,
    maxLength: 100,
    suggestions: ["yes", "no"],
    write: () => example,
    async read(typed, { channel, directory }) {
      const yes = /^(?:yes|on|true)$/i.test(typed);
      if (!yes && !/^(?:no|off|false)$/i.test(typed)) return { error: "It must be yes or no." };
      if (yes !== unusual) return { value: undefined };
      const facts = only && (await directory.describe(channel));
      return facts && !only.kinds.includes(facts.kind) ? { error: only.error } : { value: unusual };
    },
  };
}

export const FOLLOW_OPTIONS: readonly FollowOption[] = [
  option({
    ...WORDS,
    name: "include",
    key: "include",
    description: "Only entries with one of these: words, author=name, category=name, /pattern/",
    example: "sql server, c#, /v\\d+/",
    show: (list) => [`only ${quoted(list)}`],
    cleared: "no include filter",
  }),
  option({
    ...WORDS,
    name: "exclude",
    key: "exclude",
    description: "No entries with any of these, even if they match include",
    example: "sponsored, category=jobs",
    show: (list) => [`never ${quoted(list)}`],
    cleared: "no exclude filter",
  }),
  option({
    name: "mention",
    key: "mentions",
    description: "Roles, groups or people to ping",
    example: "@news",
    maxLength: 1000,
    async read(typed, { channel, directory }) {
      const found = await directory.findMentions(typed, channel);
      if (found.kind === "refused") return { error: found.reason };
      const fits = found.value.length > 0 && found.value.length <= MAX_MENTIONS;
      return fits ? found : { error: `It takes from 1 to ${MAX_MENTIONS} roles, groups or people.` };
    },
    write: (mentions) => mentions.map(({ name }) => `@${name}`).join(", "),
    show: (mentions) => ["pings ", ...mentionSpans(mentions)],
    cleared: "pings nobody",
  }),
  option({
    ...WORDS,
    name: "mention-for",
    key: "mentionFor",
    description: "Ping only for entries with one of these words",
    example: "security, outage",
    show: (list) => [`pings only for ${quoted(list)}`],
    cleared: "pings for every post",
  }),
  option({
    name: "digest",
    key: "digest",
    description: "Gather entries into one list: hourly, daily 09:00, weekly mon 09:00 Europe/Paris",
    example: "daily 09:00 Europe/Paris",
    maxLength: 100,
    suggestions: ["hourly", "daily 09:00", "weekly mon 09:00", "off"],
    async read(typed, { directory, present }) {
      if (/^(?:no|off|never)$/i.test(typed)) return { value: undefined };
      const schedule = parseSchedule(typed, present.digest?.zone ?? (await directory.timeZone()) ?? "UTC");
      return "error" in schedule ? schedule : { value: schedule };
    },
    write: formatSchedule,
    show: (schedule) => [`a digest ${describeSchedule(schedule)}`],
    cleared: "no digest",
  }),
  option({
    name: "name",
    key: "name",
    description: "A name to show in place of the feed's own",
    example: "Release notes",
    maxLength: 100,
    read: (typed) => ({ value: oneLine(typed) }),
    write: (name) => name,
    show: (name) => [`named ${quoted(name)}`],
    cleared: "the feed's own name",
  }),
  option({
    name: "style",
    key: "style",
    description: "card, compact (one line) or link (the platform's own preview)",
    example: "compact",
    maxLength: 100,
    suggestions: ["card", "compact", "link"],
    read(typed) {
      const style = typed.toLowerCase();
      if (style === "compact" || style === "link") return { value: style };
      return style === "card" ? { value: undefined } : { error: "It must be card, compact or link." };
    },
    write: (style) => style,
    show: (style) => [style === "link" ? "bare links" : "compact"],
    cleared: "cards",
  }),
  option({
    name: "text",
    key: "text",
    description: "A line above each post, with {title}, {link}, {author}, {feed} or {summary}",
    example: "New from {author}: {title}",
    maxLength: 300,
    read(typed) {
      const error = validateTemplate(typed);
      return error ? { error } : { value: oneLine(typed) };
    },
    write: (text) => text,
    show: (text) => [`the line ${quoted(text)}`],
    cleared: "no line of text",
  }),
  option({
    ...toggle(false),
    name: "buttons",
    key: "buttons",
    description: "no hides the buttons under each post; reactions still save",
    show: () => ["no buttons"],
    cleared: "with buttons",
  }),
  option({
    ...toggle(true, {
      kinds: ["text", "announcement"],
      error: "I open threads only in ordinary channels, not in a forum, a thread or a DM.",
    }),
    name: "thread",
    key: "thread",
    description: "yes opens a discussion thread under each post",
    show: () => ["a thread under each post"],
    cleared: "no threads",
  }),
  option({
    ...toggle(true, { kinds: ["announcement"], error: "Only a Discord announcement channel can publish." }),
    name: "publish",
    key: "publish",
    description: "yes publishes each post to the servers that follow an announcement channel",
    show: () => ["published"],
    cleared: "not published",
  }),
  option({
    ...toggle(false),
    name: "shorts",
    key: "shorts",
    description: "no leaves out YouTube Shorts",
    show: () => ["no Shorts"],
    cleared: "with Shorts",
  }),
];
