import type { Insertable } from "kysely";
import { articleKeyOf } from "../feeds/entries/identity.ts";
import { withoutBackfill } from "../feeds/entries/plan.ts";
import type { AddedEntry } from "../feeds/entries/stored.ts";
import { nextDigest } from "../options/digest/next.ts";
import { compileFilter } from "../options/filter/filter.ts";
import { filterInputOf } from "../options/filter/input.ts";
import type { ChannelToWake } from "../posts/queue.ts";
import { lockRows } from "../store/locks.ts";
import { inBatches } from "../store/store.ts";
import type { PostsTable } from "../store/tables/posts.ts";
import type { Db } from "../store/tables.ts";
import { DAY } from "../time.ts";
import { activeFollows } from "./follows.ts";

/** Within this long, the same link and title from another feed is the same article. */
export const SAME_ARTICLE_MS = 3 * DAY;

/** Queues a feed's new entries, which come oldest first, in every channel that wants them. */
export async function queueEntries(db: Db, feedId: number, added: AddedEntry[], now: number): Promise<ChannelToWake[]> {
  const follows = await activeFollows(db, feedId);
  // Another feed may be bringing the same article to one of these channels at this moment.
  await lockRows(
    db,
    "channels",
    follows.map(({ channelId }) => channelId),
  );
  const posted = await postedByOtherFeeds(db, feedId, added, now);
  const entries = added.map((one) => ({ ...one, subject: filterInputOf(one.entry) }));
  const posts: Insertable<PostsTable>[] = [];
  const queued: ChannelToWake[] = [];
  for (const { id: followId, channelId, platform, activeSince, options } of follows) {
    const filter = await compileFilter(options);
    const dueAt = options.digest ? nextDigest(options.digest, now) : 0;
    const before = posts.length;
    for (const { id: entryId, identity, subject } of withoutBackfill(entries, activeSince)) {
      const article = articleKeyOf(identity);
      if (posted.has(`${channelId} ${article}`) || !filter.passes(subject)) continue;
      const ping = filter.pings(subject) ? 1 : 0;
      posts.push({ kind: "auto", channelId, followId, entryId, article, ping, dueAt, queuedAt: now });
    }
    if (posts.length > before && !dueAt) queued.push({ platform, channelId });
  }
  for (const batch of inBatches(posts)) await db.insertInto("posts").values(batch).execute();
  return queued;
}

async function postedByOtherFeeds(db: Db, feedId: number, added: AddedEntry[], now: number): Promise<Set<string>> {
  const posted = new Set<string>();
  for (const articles of inBatches(added.flatMap(({ identity }) => articleKeyOf(identity) ?? []))) {
    const rows = await db
      .selectFrom("posts")
      .innerJoin("entries", "entries.id", "posts.entryId")
      .select(["channelId", "article"])
      .where("article", "in", articles)
      .where("article", "is not", null)
      .where("queuedAt", ">", now - SAME_ARTICLE_MS)
      .where("feedId", "<>", feedId)
      .execute();
    for (const { channelId, article } of rows) posted.add(`${channelId} ${article}`);
  }
  return posted;
}
