import { channelDefaults } from "../../../src/channels/defaults.ts";
import type { Caller } from "../../../src/chat/bot.ts";
import type { Block } from "../../../src/chat/message.ts";
import type { ChannelRef } from "../../../src/chat/refs.ts";
import type { FollowOptions } from "../../../src/options/options.ts";
import type { Db } from "../../../src/store/tables.ts";
import { whyNotPing } from "../options/parse.ts";

/**
 * The options that the caller's new follows start from, and the notes that say so. The default mentions are left out
 * for a caller who could not ping them, who could otherwise do it through a feed of their own.
 */
export async function startingOptions(
  db: Db,
  { directory }: Caller,
  channel: ChannelRef,
): Promise<{ options: FollowOptions; notes: Block[] }> {
  const defaults = await channelDefaults(db, channel);
  if (Object.keys(defaults).length === 0) return { options: {}, notes: [] };
  const reason = defaults.mentions && (await whyNotPing(defaults.mentions, { channel, directory }));
  const { mentions: _, mentionFor: __, ...withoutPings } = defaults;
  const notes: Block[] = [
    {
      kind: "note",
      text: ["New feeds start from the channel's defaults: ", { kind: "command", name: "feedkeep defaults" }],
    },
  ];
  if (reason) notes.push({ kind: "note", text: `The default pings are left out. ${reason}` });
  return { options: reason ? withoutPings : defaults, notes };
}
