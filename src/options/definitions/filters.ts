import { defineOption } from "../definition.ts";
import { quoted, termList, toggle } from "../kinds.ts";

export const FILTER_OPTIONS = {
  include: defineOption<string>({
    ...termList,
    name: "include",
    description: "Only entries with one of these, separated by commas: words, author=name, category=name, /pattern/",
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
    description: "No entries with any of these, separated by commas, even if they match include",
    example: "sponsored, category=jobs",
    describe: (list) => [`never ${quoted(list)}`],
    cleared: "no exclude filter",
    field: {
      section: "Filters",
      label: "No entries with any of these",
      hint: "Separate by commas, in the same way. This list wins.",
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
      appliesTo: ({ feedUrl }) => !feedUrl || /(?:^|\.)youtube\.com$/.test(new URL(feedUrl).hostname),
    },
  }),
};
