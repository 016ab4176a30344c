import type { Channel } from "../channels/channels.ts";
import type { PlatformName } from "../chat/refs.ts";
import type { Db } from "../store/tables.ts";

export interface WaitingChannel extends Channel {
  posts: number;
}

/** The channels on these platforms that have posts which are due and not yet sent. */
export async function waitingChannels(db: Db, platforms: PlatformName[], now: number): Promise<WaitingChannel[]> {
  if (platforms.length === 0) return [];
  const counts = db
    .selectFrom("posts")
    .select(({ fn }) => ["channelId", fn.countAll<number>().as("posts")])
    .where("dueAt", "<=", now)
    .groupBy("channelId");
  return db
    .selectFrom(counts.as("waiting"))
    .innerJoin("channels", "channels.id", "waiting.channelId")
    .selectAll("channels")
    .select("waiting.posts")
    .where("platform", "in", platforms)
    .execute();
}
