import type { Core } from "../core.ts";
import type { FeedRow } from "../feeds/feeds.ts";
import { prepared } from "../store/prepared.ts";
import { SECOND } from "../time.ts";
import { fetchFeed, storeCheckResult } from "./check.ts";
import type { StoreUnchanged } from "./unchanged.ts";

const FEEDS_PER_QUERY = 50;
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

interface CheckContext {
  core: Core;
  dueBy(): number;
  storeUnchanged: StoreUnchanged;
}

/** Checks one host's due feeds, a few at a time, until none is left. */
export async function checkHost(
  { core, dueBy, storeUnchanged }: CheckContext,
  host: string,
  signal: AbortSignal,
): Promise<void> {
  const { store, fetcher, settings } = core;
  const inFlight = new Map<number, Promise<void>>();
  const errors: unknown[] = [];
  let due: FeedRow[] = [];
  let [connections, busyConnections] = [1, 0];
  let notify = (): void => {};

  async function check(feed: FeedRow): Promise<void> {
    // A document occupies its connection until it is stored, so that fetching cannot fill memory ahead of the database.
    let holdsConnection = true;
    busyConnections++;
    try {
      const result = await fetchFeed(fetcher, store.db, feed);
      if (result.kind === "unchanged" && feed.failures === 0) {
        holdsConnection = false;
        busyConnections--;
        notify();
        await storeUnchanged(feed, result);
      } else if (!signal.aborted || result.kind !== "failed") {
        // A request that shutting down cut short is no fault of the feed.
        await storeCheckResult(core, feed, result);
      }
    } catch (error) {
      errors.push(error);
    }
    if (holdsConnection) busyConnections--;
    inFlight.delete(feed.id);
    notify();
  }

  async function selectMore(): Promise<FeedRow[]> {
    const busy = new Set(inFlight.keys());
    const feeds = await selectDue(store.db, { host, dueBy: dueBy(), limit: FEEDS_PER_QUERY + busy.size });
    return feeds.filter(({ id }) => !busy.has(id));
  }

  const canStart = (): boolean => busyConnections < Math.min(connections, settings.HOST_CONCURRENCY);
  let lastStart = 0;
  // While one feed hangs, the others of its host get another connection, and more of them come due.
  const timer = setInterval(() => {
    if (Date.now() - lastStart > SECOND / 2) connections = Math.max(connections, busyConnections + 1);
    notify();
  }, SECOND / 2);
  try {
    for (let queryAt = 0; !signal.aborted && errors.length === 0; ) {
      if (due.length === 0 && canStart() && Date.now() >= queryAt) {
        due = await selectMore();
        queryAt = due.length < FEEDS_PER_QUERY ? Date.now() + SECOND / 2 : 0;
        connections = Math.max(connections, Math.ceil(due.length / FEEDS_PER_CONNECTION));
      }
      while (due.length > 0 && canStart()) {
        const feed = due.shift() as FeedRow;
        lastStart = Date.now();
        inFlight.set(feed.id, check(feed));
      }
      if (inFlight.size === 0) break;
      await new Promise<void>((resolve) => {
        notify = resolve;
      });
    }
  } finally {
    clearInterval(timer);
    await Promise.all(inFlight.values());
  }
  if (errors.length > 0) throw errors[0];
}
