// Discord's channel picker is empty in a DM, so for a share from a DM the bot lists the channels itself.

import type { Caller } from "../../../src/chat/bot.ts";
import { controlId } from "../../../src/chat/control-id.ts";
import { type Message, say, type Text } from "../../../src/chat/message.ts";
import { PLATFORM_TRAITS } from "../../../src/chat/traits.ts";
import type { Core } from "../../../src/core.ts";
import { shareableChannels } from "../../../src/library/sharing/channels.ts";
import { truncate } from "../../../src/text/truncate.ts";
import { Refusal } from "../../command.ts";
import { row } from "../message-parts.ts";

const IN_A_SERVER: Text = [
  "To choose from every channel and member of a server, save this and share it from ",
  { kind: "command", name: "readlater" },
  " there.",
];

/** A menu of the channels that the caller can share to. The value of a choice is `SERVER/CHANNEL`. */
export async function channelMenu(caller: Caller, core: Core, ref: string): Promise<Message> {
  if (PLATFORM_TRAITS[caller.channel.platform].operatorOnly) {
    throw new Refusal("The terminal chat has nobody to share with. The web reader can make a public link.");
  }
  const offered = await shareableChannels(core.store.db, core.settings, caller);
  if (offered.length === 0) throw new Refusal("I post in no channel where you may post too.", IN_A_SERVER);
  const choices = offered.map(({ channel, name }, i) => ({
    label: `${i + 1}. #${truncate(name, 60)}`,
    value: `${channel.server}/${channel.id}`,
  }));
  return {
    blocks: [
      ...say("Where shall I share it?").blocks,
      // Two servers may have channels of one name, and only a mention leads to the channel itself.
      { kind: "list", start: 1, items: offered.map(({ channel }) => [{ kind: "channel", id: channel.id }]) },
      { kind: "note", text: IN_A_SERVER },
      ...row({ kind: "menu", id: controlId("share", ref), placeholder: "Choose a channel…", choices }),
    ],
  };
}
