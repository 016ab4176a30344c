import { sql } from "kysely";
import type { Core } from "../core.ts";
import { type FeedRow, lockFeed } from "../feeds/feeds.ts";
import { trustHub } from "../feeds/hubs.ts";
import type { JobKey, JobType } from "../jobs/jobs.ts";
import { fetchFeed, storeCheckResult } from "../polling/check.ts";
import { FOLLOW_GROUP } from "../polling/due-hosts.ts";
import { prepared } from "../store/prepared.ts";
import { consumeRateLimit } from "../store/waits.ts";
import { DAY, HOUR, MINUTE, SECOND } from "../time.ts";
import { readAwaited, stillMissing } from "./awaited.ts";
import { lockSubscription, type Subscription } from "./subscriptions.ts";

export const PUSH_JOB = "push";
/** How long a feed may lag behind a push. */
const MAX_LAG_MS = HOUR;
const MIN_RETRY_MS = 2 * SECOND;
const MAX_RETRY_MS = 10 * MINUTE;
/** Each push starts the gaps anew, so a hub that names entries which never appear could keep them at their shortest. */
const RETRIES = { count: 20, periodMs: 10 * MINUTE };
/** If the process dies during a fetch, the fetch is due again after this long. */
const CLAIM_MS = 2 * MINUTE;
/** A hub that has pushed nothing new for this long is no longer relied on. */
const TRUST_MS = 7 * DAY;

const selectDue = prepared((db, now: number) =>
  db
    .selectFrom("subscriptions")
    .select("feedId")
    .select(
      sql<string | null>`(select min(${FOLLOW_GROUP}) from follows join channels on channels.id = follows."channelId"
        where follows."feedId" = subscriptions."feedId")`.as("group"),
    )
    .where("fetchAt", "<=", now)
    .orderBy("fetchAt"),
);

/** Fetches a feed that its hub has pushed, and again while it lacks the pushed entries. A job is keyed by feed. */
export function pushJob(core: Core): JobType<JobKey> {
  const { store } = core;
  return {
    name: PUSH_JOB,
    concurrency: 24,
    reserve: 8,
    due: async (now) =>
      (await selectDue(store.db, now)).map(({ feedId, group }) => ({ key: String(feedId), group: group ?? "" })),
    async run(key) {
      const [feedId, now] = [Number(key), Date.now()];
      // A push that comes during the fetch moves `fetchAt` back to its own time.
      const claimed = await store.write((db) =>
        db
          .updateTable("subscriptions")
          .set({ fetchAt: now + CLAIM_MS })
          .where("feedId", "=", feedId)
          .where("fetchAt", "<=", now)
          .returningAll()
          .executeTakeFirst(),
      );
      if (!claimed) return;
      const feed = await store.db.selectFrom("feeds").selectAll().where("id", "=", feedId).executeTakeFirst();
      await scheduleNext(core, claimed, feedId, feed?.nextCheckAt ? await fetchPushed(core, feed) : null);
    },
  };
}

/** Returns the time at which the fetch has to be repeated whatever was pushed, or null. */
async function fetchPushed(core: Core, feed: FeedRow): Promise<number | null> {
  const { store, fetcher } = core;
  // `Last-Modified` cannot tell two changes in one second apart.
  const result = await fetchFeed(fetcher, store.db, { ...feed, lastModified: null });
  // Failures are left to the regular checks to count, so that pushes cannot lengthen a feed's back-off.
  if (result.kind === "failed") return result.retryAfter ? Math.ceil(result.retryAfter.until) : null;
  if (result.kind === "unchanged") return null;
  // A check that began before the push may have been stored meanwhile, and this newer document would be discarded.
  const current = await store.db.selectFrom("feeds").select("revision").where("id", "=", feed.id).executeTakeFirst();
  if (current?.revision !== feed.revision) return Date.now();
  await storeCheckResult(core, feed, result);
  return null;
}

async function scheduleNext(
  { store, settings, jobs }: Core,
  claimed: Subscription,
  feedId: number,
  repeatAt: number | null,
): Promise<void> {
  const isDue = await store.write(async (db) => {
    const [feed, row, now] = [await lockFeed(db, feedId), await lockSubscription(db, claimed.id), Date.now()];
    if (!feed || !row?.feedId) return false;
    const awaited = readAwaited(row.awaited);
    const missing = await stillMissing(db, feedId, awaited);
    if (missing.length < awaited.length && row.expiresAt)
      await trustHub(db, feed, Math.min(row.expiresAt, now + TRUST_MS), settings, now);

    // The distance counts both ways, because these times are not moved when the clock is set back.
    const lagging = missing.filter(({ pushedAt }) => Math.abs(now - pushedAt) < MAX_LAG_MS);
    // Each wait is as long as the lag so far.
    const retries = lagging.map(({ pushedAt }) => now + Math.min(MAX_RETRY_MS, Math.max(MIN_RETRY_MS, now - pushedAt)));
    const slot =
      retries.length > 0 && (await consumeRateLimit(db, `push:retry:${feedId}`, RETRIES.count, RETRIES.periodMs, now));
    const allowedAt = slot && !slot.granted ? slot.retryAt : now;
    const pushedAgain = row.fetchAt !== null && row.fetchAt !== claimed.fetchAt ? [row.fetchAt] : [];
    const times = repeatAt === null ? [...retries.map((at) => Math.max(at, allowedAt)), ...pushedAgain] : [repeatAt];
    const fetchAt = times.length > 0 ? Math.min(...times) : null;
    const next = { fetchAt, awaited: JSON.stringify(lagging) };
    await db.updateTable("subscriptions").set(next).where("id", "=", row.id).execute();
    return fetchAt !== null && fetchAt <= now;
  });
  if (isDue) jobs.wake(PUSH_JOB, [String(feedId)]);
}
