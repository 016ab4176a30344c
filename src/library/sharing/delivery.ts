import { setTimeout } from "node:timers/promises";
import { findChannel } from "../../channels/channels.ts";
import type { ChannelRef } from "../../chat/refs.ts";
import type { Db } from "../../store/tables.ts";
import { SECOND } from "../../time.ts";

const WAIT_MS = 3 * SECOND;
const POLL_MS = 100;

export type ShareDelivery = { kind: "sent" | "waiting" } | { kind: "closed" | "refused"; reason: string };

/**
 * Waits briefly for the newest share in a channel to be sent. Only a send tells whether a person takes DMs from the bot.
 * The database is polled because another process may be the one that sends.
 */
export async function awaitShareDelivery(db: Db, to: ChannelRef): Promise<ShareDelivery> {
  for (const deadline = Date.now() + WAIT_MS; Date.now() < deadline; await setTimeout(POLL_MS)) {
    const channel = await findChannel(db, to);
    if (!channel) break;
    const post = await db
      .selectFrom("posts")
      .select(["state", "reason"])
      .where((is) => is.and({ channelId: channel.id, kind: "share" }))
      .orderBy("id", "desc")
      .limit(1)
      .executeTakeFirst();
    if (post?.state === "sent") return { kind: "sent" };
    if (post?.state === "failed") return { kind: "refused", reason: post.reason ?? "" };
    if (channel.state !== "open") return { kind: "closed", reason: channel.reason ?? "" };
  }
  return { kind: "waiting" };
}
