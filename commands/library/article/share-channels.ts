// Discord's pickers offer nothing in a DM, so there the bot lists channels itself.

import { refOf } from "../../../src/channels/channels.ts";
import type { Caller } from "../../../src/chat/bot.ts";
import { controlId } from "../../../src/chat/control-id.ts";
import { type Message, say, type Text } from "../../../src/chat/message.ts";
import type { ChannelRef } from "../../../src/chat/refs.ts";
import type { Core } from "../../../src/core.ts";
import { findPerson } from "../../../src/people/people.ts";
import { candidateServers } from "../../../src/people/servers.ts";
import { truncate } from "../../../src/text/truncate.ts";
import { Refusal } from "../../command.ts";
import { row } from "../message-parts.ts";

const ASKED = 50;
const OFFERED = 25;

const IN_A_SERVER: Text = [
  "To choose from every channel and member of a server, save this and share it from ",
  { kind: "command", name: "readlater" },
  " there.",
];

export async function serversOf({ account }: Caller, { store: { db }, settings }: Core): Promise<string[]> {
  return candidateServers(db, await findPerson(db, account), account, settings.ALLOWED_SERVERS);
}

/** A menu of the channels that the bot has posted in and the caller may. A choice is a server's id and a channel's. */
export async function channelMenu(caller: Caller, core: Core, ref: string): Promise<Message> {
  if (caller.channel.platform === "terminal") {
    throw new Refusal("The terminal chat has nobody to share with. The web reader can make a public link.");
  }
  const offered: { channel: ChannelRef; name: string }[] = [];
  for (const channel of await knownChannels(caller, core)) {
    const details = (await caller.directory.rights(channel)).post && (await caller.directory.describe(channel));
    if (details && offered.push({ channel, name: details.name }) === OFFERED) break;
  }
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

async function knownChannels(caller: Caller, core: Core): Promise<ChannelRef[]> {
  const servers = await serversOf(caller, core);
  const member = await Promise.all(servers.map((server) => caller.directory.isMember(server)));
  const own = servers.filter((_, i) => member[i]);
  if (own.length === 0) return [];
  const rows = await core.store.db
    .selectFrom("channels")
    .select(["platform", "server", "ref"])
    .where((is) => is.and({ platform: caller.channel.platform, state: "open" }))
    .where("server", "in", own)
    .orderBy("id")
    .limit(ASKED)
    .execute();
  return rows.map(refOf);
}
