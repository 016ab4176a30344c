// Fan-out: one check of a feed becomes posts in every channel that follows it.
import { markChecked, type SuccessfulCheck } from "../feeds/checks.ts";
import type { AddedEntry } from "../feeds/entries/entries.ts";
import { articleKeyOf } from "../feeds/entries/identity.ts";
import { withoutBackfill } from "../feeds/entries/plan.ts";
import { type PreparedDocument, recordDocument } from "../feeds/entries/record.ts";
import { type FeedRow, hasBaseline } from "../feeds/feeds.ts";
import type { Intervals } from "../feeds/schedule.ts";
import { listsOf, rulesKey, rulesOf, verdictByLink } from "../options/filter/rules.ts";
import type { ChannelToWake } from "../posts/queue.ts";
import { queueEdits } from "../posts/tasks.ts";
import { DUE_NOW, dropRepeatedArticles, enqueue, type NewPost } from "../posts/transitions.ts";
import { lockRows } from "../store/locks.ts";
import type { Db } from "../store/tables.ts";
import { dueAtFor } from "./change.ts";
import { activeFollows } from "./follows.ts";
import { knownBeforeMove } from "./former-feeds.ts";
import { announceRecovery } from "./notices.ts";

/**
 * Stores a successful check: the entries, their seen keys, and the posts and edits that they call for. All of it is in
 * the caller's transaction, so no entry is ever seen without being queued. The caller has locked the feed's row.
 */
export async function recordSuccess(
  db: Db,
  feed: FeedRow,
  check: SuccessfulCheck,
  intervals: Intervals,
  now: number,
): Promise<ChannelToWake[]> {
  const channels = feed.outageTold ? await announceRecovery(db, feed, now) : [];
  const { added = [], correctedIds = [] } = check.document ? await recordDocument(db, feed, check.document, now) : {};
  await queueEdits(db, correctedIds, now);
  if (hasBaseline(feed) && added.length > 0)
    channels.push(...(await queueNewEntries(db, feed.id, added, check.document?.verdicts, now)));
  await markChecked(db, feed, { ...check, hasNews: added.length > 0 }, intervals, now);
  return channels;
}

/**
 * Queues an `auto` post of each new entry, oldest first, in every channel whose filter lets it through. No filter runs
 * here, in the transaction: an entry without a verdict is queued unfiltered, for `filterJob`.
 */
async function queueNewEntries(
  db: Db,
  feedId: number,
  added: AddedEntry[],
  verdicts: PreparedDocument["verdicts"],
  now: number,
): Promise<ChannelToWake[]> {
  const follows = await activeFollows(db, feedId);
  // Without this lock, `markSent` and this transaction could each miss the other's copy of an article.
  await lockRows(
    db,
    "channels",
    follows.map(({ channelId }) => channelId),
  );
  const entries = added.map((one) => ({ ...one, article: articleKeyOf(one.identity) }));
  const known = await knownBeforeMove(
    db,
    follows.map(({ id }) => id),
    entries,
  );
  const posts: NewPost[] = [];
  const channels: ChannelToWake[] = [];
  for (const { id: followId, channelId, platform, server, activeSince, options } of follows) {
    const rules = rulesOf(options);
    const [hasLists, judged] = [listsOf(rules).length > 0, verdicts?.get(rulesKey(rules))];
    const dueAt = dueAtFor({ paused: 0, options }, now);
    const before = posts.length;
    const news = withoutBackfill(entries, activeSince).filter((entry) => !known.get(followId)?.has(entry));
    for (const { id: entryId, article, entry } of news) {
      const verdict = hasLists ? judged?.get(entry) : verdictByLink(rules, entry.link);
      if (verdict && !verdict.passes) continue;
      const ping = verdict?.pings ? 1 : 0;
      const filterMs = verdict ? null : 0;
      posts.push({ kind: "auto", channelId, followId, entryId, article, ping, filterMs, dueAt, queuedAt: now });
    }
    if (posts.length > before && dueAt === DUE_NOW) channels.push({ platform, server, channelId });
  }
  await enqueue(db, posts);
  await dropRepeatedArticles(db, posts);
  return channels;
}
