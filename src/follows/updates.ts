// `updates:post`: a confirmed change of an entry becomes an `update` post in each channel that was sent the entry.
import { confirmTextChanges } from "../feeds/changes/text-changes.ts";
import type { FeedRow } from "../feeds/feeds.ts";
import { redactTexts } from "../posts/card/redact.ts";
import type { ChannelToWake } from "../posts/queue.ts";
import { updateLead } from "../posts/render/update.ts";
import { correctionMode } from "../posts/sent/tasks.ts";
import { DUE_NOW, enqueue, type NewPost } from "../posts/transitions.ts";
import type { Allowlist } from "../settings/allowed-servers.ts";
import type { Db } from "../store/tables.ts";
import { activeFollows, listFollows } from "./follows.ts";
import { limitUpdates } from "./limits/flood.ts";

/** Call it once for each successful check, in its transaction, so that each change is queued exactly once. */
export async function queueUpdates(
  db: Db,
  feed: FeedRow,
  allowlist: Allowlist,
  now: number,
): Promise<{ channels: ChannelToWake[]; posts: number }> {
  const updates = await confirmTextChanges(db, feed.id);
  const queued = { channels: [] as ChannelToWake[], posts: 0 };
  if (updates.length === 0) return queued;
  for (const follow of await activeFollows(db, feed.id, allowlist)) {
    if (correctionMode(follow.options) !== "post") continue;
    const { id: followId, channelId, platform, server, activeSince } = follow;
    // A post that is still queued will show the new text anyway.
    const sent = await db
      .selectFrom("posts")
      .select(["entryId", "sentAt"])
      .where(
        "entryId",
        "in",
        updates.map(({ entryId }) => entryId),
      )
      .where("channelId", "=", channelId)
      .where("kind", "in", ["auto", "sample", "test"])
      .where("state", "in", ["sending", "sent"])
      .execute();
    const news = updates.filter(
      ({ entryId, seenAt }) =>
        seenAt >= activeSince && sent.some((post) => post.entryId === entryId && (post.sentAt ?? 0) <= seenAt),
    );
    if (news.length === 0) continue;
    const { kept, told } = await limitUpdates(db, feed, follow, news, now);
    const feedUrls = [feed.url, ...((await listFollows(db, { id: followId }))[0]?.formerUrls ?? [])];
    const posts = kept.map(({ entryId, title, sentences }): NewPost => {
      const [newTitle = "", ...newText] = redactTexts([title ?? "", ...sentences], feedUrls);
      const lead = updateLead(newTitle, newText);
      return {
        kind: "update",
        channelId,
        followId,
        entryId,
        lead: JSON.stringify(lead),
        dueAt: DUE_NOW,
        queuedAt: now,
      };
    });
    await enqueue(db, posts);
    queued.channels.push({ platform, server, channelId }, ...told);
    queued.posts += posts.length;
  }
  return queued;
}
