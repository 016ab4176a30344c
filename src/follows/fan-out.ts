// Fan-out: one check of a feed becomes posts in every channel that follows it.

import { editDelay } from "../feeds/changes/corrections.ts";
import { type CheckSettings, markChecked, type SuccessfulCheck } from "../feeds/checks.ts";
import { articleKeyOf } from "../feeds/entries/identity.ts";
import { withoutBackfill } from "../feeds/entries/plan.ts";
import { type PreparedDocument, type RecordedEntries, recordDocument } from "../feeds/entries/record.ts";
import { type FeedRow, hasBaseline } from "../feeds/feeds.ts";
import { recordPage } from "../feeds/pages/record.ts";
import { feedLimit } from "../feeds/storage/limits.ts";
import { POST_BYTES } from "../feeds/storage/size.ts";
import { listsOf, rulesKey, rulesOf, verdictByLink } from "../options/filter/rules.ts";
import type { ChannelToWake } from "../posts/queue.ts";
import { queueEdits } from "../posts/sent/tasks.ts";
import { DUE_NOW, dropRepeatedArticles, enqueue, type NewPost } from "../posts/transitions.ts";
import type { Entry } from "../sources/feed.ts";
import { lockRows } from "../store/locks.ts";
import type { Db } from "../store/tables.ts";
import { dueAtFor } from "./change.ts";
import { activeFollows } from "./follows.ts";
import { BURST_POSTS, limitBursts, limitQueues, type WantedPosts } from "./limits/flood.ts";
import { knownBeforeMove } from "./moves/former-feeds.ts";
import { announcePageChange, announceRecovery } from "./notices.ts";
import { queueUpdates } from "./updates.ts";

const NO_ENTRIES: RecordedEntries = { added: [], corrections: [], skipped: 0, bytes: 0, shortened: false };

/**
 * Stores a successful check: the entries, their seen keys, and the posts and edits that they call for. All of it is in
 * the caller's transaction, so no entry is ever seen without being queued. The caller has locked the feed's row.
 */
export async function recordSuccess(
  db: Db,
  feed: FeedRow,
  check: SuccessfulCheck,
  settings: CheckSettings,
  now: number,
): Promise<ChannelToWake[]> {
  const channels = feed.outageTold ? await announceRecovery(db, feed, settings, now) : [];
  // The database grows by what a check writes before `trimFeed` can make room, so that is only half of the limit.
  const maxBytes = feedLimit(settings).bytes / 2;
  const page = check.document && (await recordPage(db, feed, check.document, now));
  const document = page?.document ?? check.document;
  const recorded = document ? await recordDocument(db, feed, document, maxBytes, now) : NO_ENTRIES;
  const lastEntryId = recorded.added.at(-1)?.id;
  if (page) recorded.added = recorded.added.filter(({ identity }) => page.news.has(identity.guid));
  for (const notice of page?.notices ?? [])
    channels.push(...(await announcePageChange(db, feed, notice, settings, now)));
  const hasNews = recorded.added.length > 0;
  let { bytes } = recorded;
  if (hasBaseline(feed) && hasNews) {
    const queued = await queueNewEntries(db, feed, recorded, check.document?.verdicts, settings, now);
    channels.push(...queued.channels);
    bytes += queued.posts * POST_BYTES;
  }
  const updates = await queueUpdates(db, feed, settings, now);
  channels.push(...updates.channels);
  bytes += updates.posts * POST_BYTES;
  const outcome = { hasNews, lastEntryId, bytes, shortened: recorded.shortened, ...check };
  const nextCheckAt = await markChecked(db, feed, outcome, settings, now);
  // Checks that come late, or from `feedkeep poll`, are further apart than they were scheduled.
  const checkGapMs = Math.max(nextCheckAt - now, Math.min(now - (feed.checkedAt ?? now), settings.POLL_INTERVAL_MAX));
  const edits = recorded.corrections.map(({ entryId, count, followIds }) => ({
    entryId,
    followIds,
    dueAt: now + editDelay(count, checkGapMs),
  }));
  await queueEdits(db, edits);
  return channels;
}

/**
 * Queues an `auto` post of each new entry, oldest first, in every channel whose filter lets it through. No filter runs
 * here, in the transaction: an entry without a verdict is queued unfiltered, for `filterJob`.
 */
async function queueNewEntries(
  db: Db,
  feed: FeedRow,
  { added, skipped }: RecordedEntries,
  verdicts: PreparedDocument["verdicts"],
  settings: CheckSettings,
  now: number,
): Promise<{ channels: ChannelToWake[]; posts: number }> {
  const follows = await activeFollows(db, feed.id, settings);
  // Without this lock, `markSent` and this transaction could each miss the other's copy of an article.
  await lockRows(
    db,
    "channels",
    follows.map(({ channelId }) => channelId),
  );
  const entries = added.map((one) => ({ ...one, article: articleKeyOf(one.identity, one.entry.link) }));
  const known = await knownBeforeMove(
    db,
    follows.map(({ id }) => id),
    entries,
  );
  const wanted: WantedPosts[] = [];
  const channels: ChannelToWake[] = [];
  for (const follow of follows) {
    const { id: followId, channelId, platform, server, activeSince, options } = follow;
    const rules = rulesOf(options);
    const [hasLists, judged] = [listsOf(rules).length > 0, verdicts?.get(rulesKey(rules))];
    const verdictOn = (entry: Entry) => (hasLists ? judged?.get(entry) : verdictByLink(rules, entry.link));
    const dueAt = dueAtFor({ paused: 0, options }, now);
    const news = withoutBackfill(entries, activeSince).filter((entry) => !known.get(followId)?.has(entry));
    const passing = news.filter(({ entry }) => verdictOn(entry)?.passes ?? true);
    wanted.push({
      follow,
      count: passing.length,
      unfiltered: passing.some(({ entry }) => !verdictOn(entry)),
      // When few of the stored entries are news, the older ones that were skipped are backfill too.
      skipped: news.length > BURST_POSTS ? skipped : 0,
      newest: (count) =>
        passing.slice(passing.length - count).map(({ id: entryId, article, entry }): NewPost => {
          const verdict = verdictOn(entry);
          const ping = verdict?.pings ? 1 : 0;
          const filterMs = verdict ? null : 0;
          return { kind: "auto", channelId, followId, entryId, article, ping, filterMs, dueAt, queuedAt: now };
        }),
    });
    if (passing.length > 0 && dueAt === DUE_NOW) channels.push({ platform, server, channelId });
  }
  const { posts, told } = await limitBursts(db, feed, wanted, now);
  await enqueue(db, posts);
  await dropRepeatedArticles(db, posts);
  if (posts.length > 0) told.push(...(await limitQueues(db, feed, follows, now)));
  return { channels: [...channels, ...told], posts: posts.length };
}
