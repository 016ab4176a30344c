import { oneLine } from "../../text/characters.ts";
import { COLOR_NAMES, formatColor, parseColor } from "../color.ts";
import { defineOption } from "../definition.ts";
import { oneOf, quoted } from "../kinds.ts";
import { validateTemplate } from "../template.ts";

/** What Slack makes of a mention in a command. A template shows it as it was typed. */
const TYPED_MENTION = /<!(here|channel|everyone)(?:\|[^<>]*)?>|<(?:@|!subteam\^)\w+\|@?([^<>]+)>/g;

export const CONTENT_OPTIONS = {
  template: defineOption<string>({
    name: "template",
    changesLook: true,
    description: "Your own Markdown for each post, with {title}, {link}, {summary} and more; \\n breaks a line",
    example: "**{title}** by {author}",
    maxLength: 1000,
    // A command's option cannot hold a line break in Discord, so a typed `\n` stands for one.
    parse(text) {
      const value = text.replace(/\r\n?|\\n/g, "\n").replace(TYPED_MENTION, "@$1$2");
      const error = validateTemplate(value);
      return error ? { error } : { value };
    },
    format: (template) => template,
    describe: (template) => [`the template ${quoted(oneLine(template))}`],
    cleared: "no template",
    field: {
      section: "Content",
      label: "Template, in Markdown",
      hint: "It may hold {title}, {link}, {feed}, {author}, {summary}, {text}, {date} and {categories}.",
      multiline: true,
    },
  }),
  image: defineOption<"no" | "page">({
    ...oneOf("yes", ["no", "page"]),
    name: "image",
    changesLook: true,
    description: "no hides pictures; page takes the page's own picture when the entry has none",
    describe: (image) => [image === "no" ? "no pictures" : "the page's picture if the entry has none"],
    cleared: "the entry's pictures",
    field: {
      section: "Content",
      label: "Pictures",
      choices: { yes: "The entry's own", page: "The entry's own, or else its page's", no: "None" },
    },
  }),
  color: defineOption<string>({
    name: "color",
    changesLook: true,
    description: "The color of the card's bar: a name such as orange, or a hex value such as #ff8800",
    example: "#ff8800",
    maxLength: 100,
    suggestions: COLOR_NAMES,
    parse(text) {
      const value = parseColor(text);
      return value ? { value } : { error: `It must be a hex value or one of ${COLOR_NAMES.join(", ")}.` };
    },
    format: formatColor,
    describe: (color) => [`the color ${formatColor(color)}`],
    cleared: "no color of its own",
    field: { section: "Content", label: "Color of the card's bar", hint: "A name such as orange, or a hex value." },
  }),
  updates: defineOption<"post" | "none">({
    ...oneOf("edit", ["post", "none"]),
    name: "updates",
    description: "When an entry changes: edit its message, post what is new, or none",
    describe: (updates) => [updates === "post" ? "changes are announced" : "changes are ignored"],
    cleared: "changes edit the message",
    field: {
      section: "Content",
      label: "When an entry changes",
      choices: { edit: "Edit its message", post: "Post what is new in a new message", none: "Do nothing" },
    },
  }),
};
