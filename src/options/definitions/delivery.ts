import type { Mention, Span } from "../../chat/message.ts";
import { defineOption } from "../definition.ts";
import { describeSchedule, formatSchedule, parseSchedule, type Schedule } from "../digest/schedule.ts";
import { quoted, termList, toggle } from "../kinds.ts";

const MAX_MENTIONS = 10;

export const DELIVERY_OPTIONS = {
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
    description: "Ping only for entries with one of these words, separated by commas",
    example: "security, outage",
    describe: (list) => [`pings only for ${quoted(list)}`],
    cleared: "pings for every post",
    field: {
      section: "Delivery",
      label: "Ping only for these words",
      hint: "Separate by commas, as in a filter. Leave it empty to ping for every post.",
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
};
