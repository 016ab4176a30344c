import type { Text } from "../src/chat/message.ts";
import type { Command } from "./command.ts";

export function helpCommand(commands: readonly Command[]): Command {
  const line = ({ name, example, description }: Command): Text => [
    { kind: "command", name, args: example },
    ` – ${description}`,
  ];
  return {
    name: "feedkeep help",
    description: "Show what Feedkeep can do",
    options: [],
    run: async () => ({
      kind: "message",
      message: {
        blocks: [
          { kind: "heading", text: "Feedkeep" },
          {
            kind: "text",
            text: "I post what is new in the feeds that a channel follows, and keep what you want kept.",
          },
          { kind: "list", items: commands.map(line) },
          {
            kind: "note",
            text: "Under a post, Save or a 🔖 or ⭐ reaction keeps it for you. Only you see your saves.",
          },
        ],
      },
    }),
  };
}
