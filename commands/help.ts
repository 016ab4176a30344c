import type { OptionSpec } from "../src/chat/bot.ts";
import type { Block, Span, Text } from "../src/chat/message.ts";
import { nearest } from "../src/text/nearest.ts";
import { truncate } from "../src/text/truncate.ts";
import type { Command } from "./command.ts";
import { suggestCommand } from "./misspelling.ts";

const NAME = "feedkeep help";

export function helpCommand(commands: readonly Command[]): Command {
  return {
    name: NAME,
    description: "Show what Feedkeep can do",
    options: [{ name: "command", kind: "text", suggests: true, description: "A command or an option to explain" }],
    async run({ values: { command: typed = "" } }) {
      const wanted = typed.toLowerCase().replace(/^\//, "");
      const command = commands.find(({ name }) => name === wanted || name === `feedkeep ${wanted}`);
      const blocks = command ? details(command) : typed ? lookUp(commands, wanted) : overview(commands);
      return { kind: "message", message: { blocks } };
    },
    suggest: async (_, typed) =>
      commands
        .filter(({ name }) => name.includes(typed.toLowerCase()))
        .map(({ name }) => ({ label: name, value: name })),
  };
}

/** For a word that names no command: the option or section that it names, or else the nearest command, or else all. */
function lookUp(commands: readonly Command[], wanted: string): Block[] {
  const word = wanted.replace(/:$/, "").split(" ").at(-1) ?? "";
  const topics = commands.flatMap(({ options }) => options.flatMap(topicsOf));
  const meant = suggestCommand(commands, word);
  const topic = topics.includes(word) ? word : meant.length === 0 && nearest(word, topics);
  for (const command of commands) {
    const options = command.options.filter((option) => topic && topicsOf(option).includes(topic));
    if (options.length > 0) return details({ ...command, options });
  }
  const unknown: Block = { kind: "text", text: [`There is no command “${truncate(wanted, 40)}”.`, ...meant] };
  return meant.length > 0 ? [unknown] : [unknown, ...overview(commands)];
}

function topicsOf({ name, section }: OptionSpec): string[] {
  return section ? [name, section.toLowerCase()] : [name];
}

function usageLine({ name, example, description }: Command): Text {
  return [{ kind: "command", name, args: example }, ` – ${description}`];
}

function overview(commands: readonly Command[]): Block[] {
  const options: Span = { kind: "command", name: NAME, args: "command:follow" };
  return [
    { kind: "heading", text: "Feedkeep" },
    { kind: "text", text: "I post what is new in the feeds that a channel follows, and keep what you want kept." },
    { kind: "list", items: commands.map(usageLine) },
    {
      kind: "text",
      text: [
        "For filters, pings, digests and styles, press Edit on a feed, or type the options that ",
        options,
        " lists. In a filter, commas separate the words: ",
        { kind: "code", text: "include:rust, postgres" },
      ],
    },
    { kind: "note", text: "Under a post, Save or a 🔖 or ⭐ reaction keeps it for you. Only you see your saves." },
  ];
}

function details(command: Command): Block[] {
  const lists = [...new Set(command.options.map(({ section }) => section))].flatMap((section): Block[] => {
    const items = command.options
      .filter((option) => option.section === section)
      .map(({ name, description }): Text => [{ kind: "code", text: name }, ` – ${description}`]);
    const heading: Block[] = section ? [{ kind: "text", text: [{ kind: "strong", text: section }] }] : [];
    return [...heading, { kind: "list", items }];
  });
  if (lists.length === 0)
    return [
      { kind: "text", text: usageLine(command) },
      { kind: "note", text: "It takes no options." },
    ];
  return [
    { kind: "text", text: usageLine(command) },
    ...lists,
    { kind: "note", text: ["Type an option as ", { kind: "code", text: 'name:"its value"' }, "."] },
  ];
}
