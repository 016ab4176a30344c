import type { Core } from "../core.ts";
import type { FeedRow } from "../feeds/feeds.ts";
import { prepared } from "../store/prepared.ts";
import { SECOND } from "../time.ts";
import { fetchFeed, storeCheckResult } from "./check.ts";
import type { StoreUnchanged } from "./unchanged.ts";

const FEEDS_PER_LOOK = 50;
/** A host with fewer feeds due than this is asked over one connection, unless it turns out to be slow. */
const FEEDS_PER_CONNECTION = 12;

const selectDue = prepared((db, { host, dueBy, limit }: { host: string; dueBy: number; limit: number }) =>
  db
    .selectFrom("feeds")
    .selectAll()
    .where("host", "=", host)
    .where("nextCheckAt", "<=", dueBy)
    .orderBy("nextCheckAt")
    .limit(limit),
);

interface Checking {
  core: Core;
  dueBy(): number;
  storeUnchanged: StoreUnchanged;
}

/** Checks one host's due feeds, a few at a time, until none is left. */
export async function checkHost(
  { core, dueBy, storeUnchanged }: Checking,
  host: string,
  signal: AbortSignal,
): Promise<void> {
  const { store, fetcher, settings } = core;
  const underWay = new Map<number, Promise<void>>();
  const faults: unknown[] = [];
  let due: FeedRow[] = [];
  let [lanes, busyLanes] = [1, 0];
  let notify = (): void => {};

  async function check(feed: FeedRow): Promise<void> {
    // A document keeps its lane until it is stored, so that fetching cannot fill memory ahead of the database.
    let holdsLane = true;
    busyLanes++;
    try {
      const result = await fetchFeed(fetcher, store.db, feed);
      if (result.kind === "unchanged" && feed.failures === 0) {
        holdsLane = false;
        busyLanes--;
        notify();
        await storeUnchanged(feed, result);
      } else if (!signal.aborted || result.kind !== "failed") {
        // A request that shutting down cut short is no fault of the feed.
        await storeCheckResult(core, feed, result);
      }
    } catch (error) {
      faults.push(error);
    }
    if (holdsLane) busyLanes--;
    underWay.delete(feed.id);
    notify();
  }

  async function look(): Promise<FeedRow[]> {
    const busy = new Set(underWay.keys());
    const feeds = await selectDue(store.db, { host, dueBy: dueBy(), limit: FEEDS_PER_LOOK + busy.size });
    return feeds.filter(({ id }) => !busy.has(id));
  }

  const hasRoom = (): boolean => busyLanes < Math.min(lanes, settings.HOST_CONCURRENCY);
  let lastStart = 0;
  // While one feed hangs, the others of its host get another lane, and more of them come due.
  const timer = setInterval(() => {
    if (Date.now() - lastStart > SECOND / 2) lanes = Math.max(lanes, busyLanes + 1);
    notify();
  }, SECOND / 2);
  try {
    for (let lookAt = 0; !signal.aborted && faults.length === 0; ) {
      if (due.length === 0 && hasRoom() && Date.now() >= lookAt) {
        due = await look();
        lookAt = due.length < FEEDS_PER_LOOK ? Date.now() + SECOND / 2 : 0;
        lanes = Math.max(lanes, Math.ceil(due.length / FEEDS_PER_CONNECTION));
      }
      while (due.length > 0 && hasRoom()) {
        const feed = due.shift() as FeedRow;
        lastStart = Date.now();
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
