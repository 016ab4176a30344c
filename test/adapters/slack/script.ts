// What the Slack tests add to the scripted bot.
import type { CommonOptions } from "../../../adapters/slack/options.ts";
import type { Reply } from "../../../src/chat/bot.ts";
import type { Message } from "../../../src/chat/message.ts";
import { buttons, silent } from "../scripted-bot.ts";

export const options: CommonOptions = {
  commandPrefix: "",
  adminsOnly: false,
  wasRemoved: async () => false,
  log: silent,
};

export function reply(message: Message): Reply {
  return { kind: "message", message };
}

/** Each button's id is the kind of reply that it asks for. */
export function panel(text: string): Message {
  return { blocks: [{ kind: "text", text }, buttons("message", "update", "form")] };
}
