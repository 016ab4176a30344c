import type { Queued } from "../delivery/posts.ts";
import type { CheckResult, Fetched, FetchFailure } from "../feeds/reader.ts";
import { type FeedRow, findFeed, lockFeed, mergeFeeds, syncFeeds } from "../follows/feeds.ts";
import type { Db } from "../store/tables.ts";
import { DAY } from "../time.ts";
import { tellEnded, tellFailing, tellRecovered } from "./notices.ts";
import { type Document, recordDocument } from "./record.ts";
import { type Intervals, nextGap } from "./schedule.ts";

type Success = Pick<Fetched, "url" | "validators" | "freshForMs">;

/** Stores the result of a check, unless the feed's entries changed while it was under way. */
export async function recordCheck(
  db: Db,
  before: FeedRow,
  result: CheckResult,
  document: Document | null,
  intervals: Intervals,
  now: number,
): Promise<Queued[]> {
  const feed = await lockFeed(db, before.id);
  if (!feed || feed.revision !== before.revision || feed.nextCheckAt === null) return [];
  if (result.kind === "failed") return recordFailure(db, feed, result, intervals, now);

  const twin = result.url === feed.url ? undefined : await findFeed(db, result.url, { orFormer: false });
  if (!twin) return recordSuccess(db, feed, result, document, intervals, now);
  const queued = await recordSuccess(db, feed, { ...result, url: feed.url }, document, intervals, now);
  const target = document && (await lockFeed(db, twin.id));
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
  { url, validators, freshForMs }: Success,
  document: Document | null,
  intervals: Intervals,
  now: number,
): Promise<Queued[]> {
  const recovered = feed.outageTold ? await tellRecovered(db, feed, now) : [];
  const recorded = document && (await recordDocument(db, feed, document, now));
  const changedAt = recorded?.added || !feed.primed ? now : (feed.changedAt ?? now);
  const pulse = { failures: 0, quietMs: now - changedAt, freshForMs, first: !feed.primed };
  await db
    .updateTable("feeds")
    .set({ ...validators, checkedAt: now, changedAt, nextCheckAt: now + nextGap(pulse, intervals, Math.random()) })
    .$if(feed.failures > 0, (query) => query.set({ failures: 0, failingSince: null, error: null, outageTold: 0 }))
    .$if(url !== feed.url, (query) => query.set({ url, formerUrl: feed.url, host: new URL(url).hostname }))
    .$if(document !== null, (query) =>
      query.set({
        title: document?.title ?? feed.title,
        site: document?.site ?? feed.site,
        primed: 1,
        revision: feed.revision + 1,
      }),
    )
    .where("id", "=", feed.id)
    .execute();
  return [...recovered, ...(recorded?.queued ?? [])];
}

async function recordFailure(
  db: Db,
  feed: FeedRow,
  { cause, message, wait }: FetchFailure,
  intervals: Intervals,
  now: number,
): Promise<Queued[]> {
  const failures = feed.failures + 1;
  const failingSince = feed.failingSince ?? now;
  const gap = nextGap({ failures, quietMs: 0, freshForMs: null, first: false }, intervals, Math.random());
  const tell = cause !== "gone" && !feed.outageTold && now - failingSince >= DAY;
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
