import type { CheckSettings } from "../feeds/checks.ts";
import { markFailed } from "../feeds/checks.ts";
import type { PreparedDocument } from "../feeds/entries/record.ts";
import { type FeedRow, lockFeed } from "../feeds/feeds.ts";
import { pauseFollowsOfFeed } from "../follows/change.ts";
import { recordSuccess } from "../follows/fan-out.ts";
import { followRedirect } from "../follows/moves/redirects.ts";
import { announceGone, announceOutage } from "../follows/notices.ts";
import type { ChannelToWake } from "../posts/queue.ts";
import type { CheckResult, FetchFailure } from "../sources/fetcher.ts";
import type { Db } from "../store/tables.ts";
import { DAY } from "../time.ts";

/** Stores the result of a check, unless another document was recorded since `before` was read. */
export async function recordCheck(
  db: Db,
  before: FeedRow,
  result: CheckResult,
  document: PreparedDocument | null,
  settings: CheckSettings,
  now: number,
): Promise<ChannelToWake[]> {
  const feed = await lockFeed(db, before.id);
  if (!feed || feed.revision !== before.revision || feed.nextCheckAt === null) return [];
  if (result.kind === "failed") return recordFailure(db, feed, result, settings, now);
  const record = result.url === feed.url ? recordSuccess : followRedirect;
  return record(db, feed, { result, document }, settings, now);
}

async function recordFailure(
  db: Db,
  feed: FeedRow,
  failure: FetchFailure,
  settings: CheckSettings,
  now: number,
): Promise<ChannelToWake[]> {
  const { cause, message } = failure;
  const announced = cause !== "gone" && !feed.outageTold && now - (feed.failingSince ?? now) >= DAY;
  await markFailed(db, feed, { failure, announced }, settings, now);
  if (cause !== "gone") return announced ? announceOutage(db, feed, message, settings, now) : [];

  const channels = await announceGone(db, feed, settings, now);
  await pauseFollowsOfFeed(db, feed.id, now);
  return channels;
}
