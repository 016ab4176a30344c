import { type PreparedDocument, recordDocument } from "../feeds/entries/record.ts";
import { type FeedRow, findFeed, lockFeed, syncFeeds } from "../feeds/feeds.ts";
import { type Intervals, nextInterval } from "../feeds/schedule.ts";
import { dropDoubles, mergeFeeds } from "../follows/merge.ts";
import { seemsCutOff, tellEnded, tellFailing, tellRecovered } from "../follows/notices.ts";
import type { ChannelToWake } from "../posts/queue.ts";
import type { CheckResult, FetchFailure } from "../sources/fetcher.ts";
import { prepared } from "../store/prepared.ts";
import type { Db } from "../store/tables.ts";
import { DAY } from "../time.ts";

type Success = Exclude<CheckResult, FetchFailure>;

type Checked = Pick<
  FeedRow,
  "etag" | "lastModified" | "bodyHash" | "freshForMs" | "checkedAt" | "changedAt" | "nextCheckAt"
>;
type Read = Pick<FeedRow, "title" | "site" | "primed" | "revision">;
const WELL = { failures: 0, failingSince: null, error: null, outageTold: 0 } as const;

const updateChecked = prepared((db, { id, columns }: { id: number; columns: Checked & Read }) =>
  db.updateTable("feeds").set(columns).set(WELL).where("id", "=", id),
);

const updateUnchanged = prepared((db, feed: Pick<FeedRow, "id" | "revision"> & { columns: Checked }) =>
  db
    .updateTable("feeds")
    .set(feed.columns)
    .where("id", "=", feed.id)
    .where("revision", "=", feed.revision)
    .where("nextCheckAt", "is not", null),
);

/** By far the commonest result, so it takes one statement: a healthy feed is as it was. */
export async function recordUnchanged(
  db: Db,
  feed: FeedRow,
  result: Success,
  intervals: Intervals,
  now: number,
): Promise<void> {
  const columns = checkedColumns(feed, result, feed.changedAt ?? now, intervals, now);
  await updateUnchanged(db, { id: feed.id, revision: feed.revision, columns });
}

/** Stores the result of a check, unless the feed's entries changed while it was under way. */
export async function recordCheck(
  db: Db,
  before: FeedRow,
  result: CheckResult,
  document: PreparedDocument | null,
  intervals: Intervals,
  now: number,
): Promise<ChannelToWake[]> {
  const feed = await lockFeed(db, before.id);
  if (!feed || feed.revision !== before.revision || feed.nextCheckAt === null) return [];
  if (result.kind === "failed") return recordFailure(db, feed, result, intervals, now);

  const twin = result.url === feed.url ? undefined : await findFeed(db, result.url, { orFormer: false });
  if (!twin) return recordSuccess(db, feed, result, document, intervals, now);
  const target = document && (await lockFeed(db, twin.id));
  if (target) await dropDoubles(db, feed, target, now);
  const queued = await recordSuccess(db, feed, { ...result, url: feed.url }, document, intervals, now);
  if (!target) return queued;
  // Both have now seen the same document, so their follows can join with nothing lost or repeated.
  queued.push(...(await recordSuccess(db, target, result, document, intervals, now)));
  await mergeFeeds(db, feed, target.id, now);
  return queued;
}

/** `document` is null when the feed is unchanged. The caller has locked the feed's row. */
export async function recordSuccess(
  db: Db,
  feed: FeedRow,
  result: Success,
  document: PreparedDocument | null,
  intervals: Intervals,
  now: number,
): Promise<ChannelToWake[]> {
  const recovered = feed.outageTold ? await tellRecovered(db, feed, now) : [];
  const recorded = document && (await recordDocument(db, feed, document, now));
  const changedAt = recorded?.added || !feed.primed ? now : (feed.changedAt ?? now);
  const read: Read = {
    title: document?.title ?? feed.title,
    site: document?.site ?? feed.site,
    primed: document ? 1 : feed.primed,
    revision: feed.revision + (document ? 1 : 0),
  };
  await updateChecked(db, {
    id: feed.id,
    columns: { ...checkedColumns(feed, result, changedAt, intervals, now), ...read },
  });
  const { url } = result;
  if (url !== feed.url) {
    const moved = { url, formerUrl: feed.url, host: new URL(url).hostname };
    await db.updateTable("feeds").set(moved).where("id", "=", feed.id).execute();
  }
  return [...recovered, ...(recorded?.queued ?? [])];
}

function checkedColumns(feed: FeedRow, result: Success, changedAt: number, intervals: Intervals, now: number): Checked {
  const { etag, lastModified, bodyHash } = result.validators;
  // A `ttl` stands in the document, and a 304 need not repeat the headers, so what was last said still holds.
  const freshForMs = result.kind === "feed" ? result.freshForMs : (result.freshForMs ?? feed.freshForMs);
  const pulse = { failures: 0, quietMs: now - changedAt, freshForMs, first: !feed.primed };
  const nextCheckAt = now + nextInterval(pulse, intervals, Math.random());
  return {
    etag,
    lastModified,
    bodyHash,
    freshForMs: freshForMs && Math.round(Math.min(freshForMs, 365 * DAY)),
    checkedAt: now,
    changedAt,
    nextCheckAt,
  };
}

async function recordFailure(
  db: Db,
  feed: FeedRow,
  { cause, message, retryAfter: wait }: FetchFailure,
  intervals: Intervals,
  now: number,
): Promise<ChannelToWake[]> {
  const failures = feed.failures + 1;
  const failingSince = feed.failingSince ?? now;
  const gap = nextInterval({ failures, quietMs: 0, freshForMs: null, first: false }, intervals, Math.random());
  const lasting = cause !== "gone" && !feed.outageTold && now - failingSince >= DAY;
  const tell = lasting && !((cause === "network" || cause === "timeout") && (await seemsCutOff(db)));
  await db
    .updateTable("feeds")
    .set({ failures, failingSince, error: message, checkedAt: now, outageTold: tell ? 1 : feed.outageTold })
    .set("nextCheckAt", Math.ceil(Math.max(now + gap, (wait?.until ?? 0) + Math.random() * gap)))
    .where("id", "=", feed.id)
    .execute();
  if (cause !== "gone") return tell ? tellFailing(db, feed, message, now) : [];

  const queued = await tellEnded(db, feed, now);
  await db.updateTable("follows").set({ paused: 1 }).where("feedId", "=", feed.id).execute();
  await syncFeeds(db, [feed.id], now);
  return queued;
}
