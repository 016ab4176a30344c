import { ensureChannel } from "../../src/channels/channels.ts";
import type { Caller } from "../../src/chat/bot.ts";
import type { Span } from "../../src/chat/message.ts";
import type { ChannelRef } from "../../src/chat/refs.ts";
import type { Core } from "../../src/core.ts";
import { queuePost, wakeChannels } from "../../src/posts/queue.ts";
import type { Db } from "../../src/store/tables.ts";

export function named({ name }: { name: string }): Span {
  return { kind: "strong", text: name };
}

/**
 * Makes a change and, in the same transaction, tells the channel who made it. `change` gives the rest of that
 * sentence, or null when there was nothing to do. Says whether anything was done.
 */
export async function changeAndTell(
  { store, jobs }: Core,
  caller: Caller,
  channel: ChannelRef,
  change: (db: Db, now: number) => Promise<Span[] | null>,
): Promise<boolean> {
  const facts = await caller.directory.describe(channel).catch(() => null);
  // In a forum each notice would be a thread, and in a DM there is nobody else to tell.
  const quiet = facts?.kind === "forum" || facts?.kind === "direct";
  const queued = await store.write(async (db) => {
    const now = Date.now();
    const deed = await change(db, now);
    if (!deed) return [];
    if (quiet) return [{ platform: channel.platform, channelId: (await ensureChannel(db, channel)).id }];
    const text = [`${caller.name} `, ...deed];
    return [await queuePost(db, channel, { kind: "notice", lead: [{ kind: "text", text }] }, now)];
  });
  wakeChannels(jobs, queued);
  return queued.length > 0;
}
