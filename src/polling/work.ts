import type { Core } from "../core.ts";
import type { FeedRow } from "../follows/feeds.ts";
import type { Work } from "../jobs/jobs.ts";
import { SECOND } from "../time.ts";
import { fetchFeed, storeResult } from "./check.ts";

const HOSTS_AT_ONCE = 64;
const FEEDS_PER_LOOK = 50;
/** Fetched documents wait in memory for their commit, so a host may be only this far ahead of the database. */
const UNSTORED_PER_HOST = 32;

/**
 * Checks the feeds that are due. A job is keyed by host, so that one process at a time talks to it, however many
 * there are. `dueBy` gives the time up to which feeds count as due.
 */
export function checkWork(core: Core, dueBy: () => number = Date.now): Work {
  // While the database takes no writes feeds stay due, and would be fetched again at every tick.
  let restUntil = 0;
  return {
    name: "check",
    concurrency: HOSTS_AT_ONCE,
    async due(now) {
      if (now < restUntil) return [];
      const rows = await core.store.db
        .selectFrom("feeds")
        .select("host")
        .distinct()
        .where("nextCheckAt", "<=", dueBy())
        .execute();
      return rows.map(({ host }) => host);
    },
    async run(host, signal) {
      if (Date.now() < restUntil) return;
      try {
        await checkHost(core, host, dueBy, signal);
      } catch (error) {
        restUntil = Date.now() + Math.min(core.settings.POLL_INTERVAL, 30 * SECOND);
        throw error;
      }
    },
  };
}

async function checkHost(core: Core, host: string, dueBy: () => number, signal: AbortSignal): Promise<void> {
  const { store, reader, settings } = core;
  const underWay = new Map<number, Promise<void>>();
  const faults: unknown[] = [];
  let due: FeedRow[] = [];
  let fetching = 0;
  let notify = (): void => {};

  async function check(feed: FeedRow): Promise<void> {
    fetching++;
    try {
      const result = await fetchFeed(reader, store.db, feed).finally(() => {
        fetching--;
        notify();
      });
      // A request that shutting down cut short is no fault of the feed.
      if (!signal.aborted || result.kind !== "failed") await storeResult(core, feed, result);
    } catch (error) {
      faults.push(error);
    }
    underWay.delete(feed.id);
    notify();
  }

  async function look(): Promise<FeedRow[]> {
    const busy = new Set(underWay.keys());
    const feeds = await store.db
      .selectFrom("feeds")
      .selectAll()
      .where("host", "=", host)
      .where("nextCheckAt", "<=", dueBy())
      .orderBy("nextCheckAt")
      .limit(FEEDS_PER_LOOK + busy.size)
      .execute();
    return feeds.filter(({ id }) => !busy.has(id));
  }

  const hasRoom = (): boolean => fetching < settings.HOST_CONCURRENCY && underWay.size < UNSTORED_PER_HOST + fetching;
  // While one feed hangs, others of its host come due.
  const timer = setInterval(() => notify(), SECOND);
  try {
    for (let lookAt = 0; !signal.aborted && faults.length === 0; ) {
      if (due.length === 0 && hasRoom() && Date.now() >= lookAt) {
        due = await look();
        lookAt = due.length < FEEDS_PER_LOOK ? Date.now() + SECOND / 2 : 0;
      }
      while (due.length > 0 && hasRoom()) {
        const feed = due.shift() as FeedRow;
        underWay.set(feed.id, check(feed));
      }
      if (underWay.size === 0) break;
      await new Promise<void>((resolve) => {
        notify = resolve;
      });
    }
  } finally {
    clearInterval(timer);
    await Promise.all(underWay.values());
  }
  if (faults.length > 0) throw faults[0];
}
