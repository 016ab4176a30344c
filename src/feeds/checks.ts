// What a check leaves in the feed's row, and when the next check is due.

import { sql } from "kysely";
import type { Settings } from "../settings/settings.ts";
import type { CheckResult, FetchFailure } from "../sources/fetcher.ts";
import { prepared } from "../store/prepared.ts";
import { earlierBy, inBatches } from "../store/store.ts";
import type { Db } from "../store/tables.ts";
import { DAY } from "../time.ts";
import type { PreparedDocument } from "./entries/record.ts";
import { type FeedRow, hasBaseline } from "./feeds.ts";
import { type Intervals, nextInterval } from "./schedule.ts";

/** The settings that storing a check depends on. */
export type CheckSettings = Intervals & Pick<Settings, "ALLOWED_SERVERS" | "MAX_STORED_MB_PER_FEED">;

export interface SuccessfulCheck {
  result: Exclude<CheckResult, FetchFailure>;
  /** Null when the feed is unchanged. */
  document: PreparedDocument | null;
}

type CheckColumns = Pick<
  FeedRow,
  "etag" | "lastModified" | "bodyHash" | "freshForMs" | "checkedAt" | "changedAt" | "nextCheckAt"
>;
type DocumentColumns = Pick<
  FeedRow,
  | "title"
  | "site"
  | "icon"
  | "primed"
  | "baselineThrough"
  | "revision"
  | "storedBytes"
  | "trimmedAt"
  | "trimmedFor"
  | "hub"
  | "topic"
  | "hubTrustedUntil"
>;

/** What storing a check came to. */
interface Outcome {
  /** Whether the document had new entries. */
  hasNews: boolean;
  /** The id of the last entry that was added, if any was. */
  lastEntryId?: number;
  /** The size of the entries and posts that were written. */
  bytes: number;
  /** Whether entries were stored without their bodies. */
  shortened: boolean;
}

const HEALTHY = { failures: 0, failingSince: null, error: null, outageTold: 0 } as const;

const updateChecked = prepared((db, { id, columns }: { id: number; columns: CheckColumns & DocumentColumns }) =>
  db.updateTable("feeds").set(columns).set(HEALTHY).where("id", "=", id),
);

const updateUnchanged = prepared(
  (db, feed: Pick<FeedRow, "id" | "revision" | "everyOnly"> & { everyMs: number; columns: CheckColumns }) =>
    db
      .updateTable("feeds")
      .set(feed.columns)
      .where("id", "=", feed.id)
      .where("revision", "=", feed.revision)
      // If `every:` changed during the check, `setEvery` has set the time of the next one.
      .where(sql<boolean>`coalesce("everyMs", 0) = ${feed.everyMs} and "everyOnly" = ${feed.everyOnly}`)
      .where("nextCheckAt", "is not", null),
);

/** For a healthy feed with nothing new. That is by far the commonest result, so it takes one statement and no lock. */
export async function markUnchanged(
  db: Db,
  feed: FeedRow,
  result: SuccessfulCheck["result"],
  intervals: Intervals,
  now: number,
): Promise<void> {
  const columns = checkColumns(feed, result, feed.changedAt ?? now, intervals, now);
  const { id, revision, everyMs, everyOnly } = feed;
  await updateUnchanged(db, { id, revision, everyMs: everyMs ?? 0, everyOnly, columns });
}

/** The caller has locked the feed's row. Returns the time of the next check. */
export async function markChecked(
  db: Db,
  feed: FeedRow,
  { result, document, hasNews, lastEntryId, bytes, shortened }: SuccessfulCheck & Outcome,
  intervals: Intervals,
  now: number,
): Promise<number> {
  const changedAt = hasNews || !hasBaseline(feed) ? now : (feed.changedAt ?? now);
  const hub = result.kind === "feed" ? result.hub : undefined;
  // News ends the trust in a hub. `trustHub` renews it if the hub has pushed that news.
  const hubTrustedUntil = hasNews ? null : feed.hubTrustedUntil;
  const fromDocument: DocumentColumns = {
    hub: hub === undefined ? feed.hub : (hub?.url ?? ""),
    topic: hub === undefined ? feed.topic : (hub?.topic ?? ""),
    hubTrustedUntil,
    // A document with neither title nor entries is most often a passing fault of the site.
    title: document?.title ?? (document?.items.length ? null : feed.title),
    site: document?.site ?? feed.site,
    icon: document?.icon ?? (document?.items.length ? null : feed.icon),
    primed: document ? 1 : feed.primed,
    baselineThrough: hasBaseline(feed) ? feed.baselineThrough : (lastEntryId ?? feed.baselineThrough),
    revision: feed.revision + (document ? 1 : 0),
    storedBytes: feed.storedBytes + bytes,
    trimmedAt: shortened ? now : feed.trimmedAt,
    trimmedFor: shortened ? "feed" : feed.trimmedFor,
  };
  const columns = { ...checkColumns({ ...feed, hubTrustedUntil }, result, changedAt, intervals, now), ...fromDocument };
  await updateChecked(db, { id: feed.id, columns });
  return columns.nextCheckAt ?? now;
}

/** The caller has locked the feed's row. `announced` is whether its channels are now being told of the outage. */
export async function markFailed(
  db: Db,
  feed: FeedRow,
  { failure: { message, retryAfter }, announced }: { failure: FetchFailure; announced: boolean },
  intervals: Intervals,
  now: number,
): Promise<void> {
  const failures = feed.failures + 1;
  const interval = nextInterval(
    { ...feed, failures, quietMs: 0, freshForMs: null, first: false },
    intervals,
    Math.random(),
  );
  await db
    .updateTable("feeds")
    .set({ failures, failingSince: feed.failingSince ?? now, error: message, checkedAt: now })
    .set("outageTold", announced ? 1 : feed.outageTold)
    .set("nextCheckAt", Math.ceil(Math.max(now + interval, (retryAfter?.until ?? 0) + Math.random() * interval)))
    .where("id", "=", feed.id)
    .execute();
}

/** Moves a check that has to be repeated, and leaves the feed's record as it is. */
export async function postponeCheck(db: Db, id: number, nextCheckAt: number): Promise<void> {
  await db
    .updateTable("feeds")
    .set({ nextCheckAt })
    .where("id", "=", id)
    .where("nextCheckAt", "is not", null)
    .execute();
}

/** Takes back the only failure of each of these feeds, which has turned out to be one of the bot's own network. */
export async function clearFirstFailures(db: Db, ids: number[], nextCheckAt: number): Promise<void> {
  for (const batch of inBatches(ids)) {
    const feeds = db.updateTable("feeds").where("id", "in", batch).where("nextCheckAt", "is not", null);
    await feeds
      .set({ ...HEALTHY, nextCheckAt })
      .where("failures", "=", 1)
      .execute();
  }
}

/** Makes every feed that is being checked due by `now`, and returns how many there are. */
export async function markAllDue(db: Db, now: number): Promise<number> {
  // An overdue feed keeps its time, and with it its place in the order of checks.
  const nextCheckAt = sql<number>`case when "nextCheckAt" < ${now} then "nextCheckAt" else ${now} end`;
  const feeds = db.updateTable("feeds").set({ nextCheckAt }).where("nextCheckAt", "is not", null);
  return Number((await feeds.executeTakeFirst()).numUpdatedRows);
}

export function countCheckedSince(db: Db, since: number): Promise<{ checked: number; failing: number }> {
  return db
    .selectFrom("feeds")
    .select(({ fn }) => [fn.countAll<number>().as("checked"), fn.count<number>("error").as("failing")])
    .where("checkedAt", ">=", since)
    .where(sql<boolean>`exists (select 1 from follows where follows."feedId" = feeds.id)`)
    .executeTakeFirstOrThrow();
}

export async function shiftFeedTimes(db: Db, ms: number): Promise<void> {
  await db
    .updateTable("feeds")
    .set({ nextCheckAt: earlierBy("nextCheckAt", ms), checkedAt: earlierBy("checkedAt", ms) })
    .set({ hubTrustedUntil: earlierBy("hubTrustedUntil", ms) })
    .where("nextCheckAt", "is not", null)
    .execute();
}

function checkColumns(
  feed: FeedRow,
  result: SuccessfulCheck["result"],
  changedAt: number,
  intervals: Intervals,
  now: number,
): CheckColumns {
  const { etag, lastModified, bodyHash } = result.validators;
  // An unchanged feed keeps its stored freshness: `ttl` is in the document, and a 304 need not repeat the headers.
  const freshForMs = result.kind === "feed" ? result.freshForMs : (result.freshForMs ?? feed.freshForMs);
  const pushed = intervals.PUBLIC_URL !== undefined && (feed.hubTrustedUntil ?? 0) > now;
  const { everyMs, everyOnly } = feed;
  const activity = {
    everyMs,
    everyOnly,
    failures: 0,
    quietMs: now - changedAt,
    freshForMs,
    first: !hasBaseline(feed),
    pushed,
  };
  return {
    etag,
    lastModified,
    bodyHash,
    freshForMs: freshForMs && Math.round(Math.min(freshForMs, 365 * DAY)),
    checkedAt: now,
    changedAt,
    nextCheckAt: now + nextInterval(activity, intervals, Math.random()),
  };
}
