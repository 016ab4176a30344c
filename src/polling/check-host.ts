import type { Core } from "../core.ts";
import { postponeCheck } from "../feeds/checks.ts";
import type { FeedRow } from "../feeds/feeds.ts";
import type { Slot } from "../jobs/slots.ts";
import { MINUTE, SECOND } from "../time.ts";
import { fetchFeed, storeCheckResult } from "./check.ts";
import type { Connectivity } from "./connectivity.ts";
import { nextDueFeeds } from "./due-feeds.ts";
import type { StoreUnchanged } from "./unchanged.ts";

/** A host with fewer feeds due than this is asked over one connection, unless it turns out to be slow. */
const FEEDS_PER_CONNECTION = 12;
/** After this long, a host gives up its slot if other hosts are waiting for one. */
const TURN_MS = 2 * SECOND;

/** What the checks of all hosts share. */
export interface CheckContext {
  core: Core;
  dueBy(): number;
  storeUnchanged: StoreUnchanged;
  connectivity: Connectivity;
  /** The feeds whose documents have arrived and are not stored yet. */
  unstored: Set<number>;
  maxRedirectWaitMs?: number;
}

/** Checks one host's due feeds, a few at a time. Returns whether it left some, to let other hosts have a turn. */
export async function checkHost(
  context: CheckContext,
  host: string,
  signal: AbortSignal,
  slot?: Slot,
): Promise<boolean> {
  const { core, dueBy } = context;
  const inFlight = new Map<number, Promise<void>>();
  const errors: unknown[] = [];
  const startedAt = performance.now();
  let [due, more] = [[] as FeedRow[], true];
  let [connections, busyConnections] = [1, 0];
  let [lastStart, lastShared] = [startedAt, startedAt];
  let yields = false;
  let notify = (): void => {};

  async function check(feed: FeedRow): Promise<void> {
    let holdsConnection = true;
    busyConnections++;
    const freeConnection = (): void => {
      if (holdsConnection) busyConnections--;
      holdsConnection = false;
      notify();
    };
    await checkFeed(context, feed, signal, freeConnection).catch((error: unknown) => errors.push(error));
    inFlight.delete(feed.id);
    freeConnection();
  }

  async function selectMore(): Promise<void> {
    // Comparing servers costs more than a fast host's checks do, so it is done once in a turn.
    const shared = performance.now() - lastShared > TURN_MS || (lastStart === startedAt && slot?.contended() === true);
    ({ feeds: due, more } = await nextDueFeeds(core, { host, dueBy: dueBy(), busy: new Set(inFlight.keys()), shared }));
    if (shared) lastShared = performance.now();
    connections = Math.max(connections, Math.ceil(due.length / FEEDS_PER_CONNECTION));
  }

  const canStart = (): boolean => busyConnections < Math.min(connections, core.settings.HOST_CONCURRENCY);
  // While one feed hangs, the others of its host get another connection, and more of them come due.
  const timer = setInterval(() => {
    if (busyConnections === 0 || performance.now() - lastStart < SECOND / 2) return;
    connections = Math.max(connections, busyConnections + 1);
    more = true;
    notify();
  }, SECOND / 2);
  try {
    while (!signal.aborted && errors.length === 0) {
      const hasWork = due.length > 0 || more;
      if (!hasWork && busyConnections === 0) break;
      if (hasWork && canStart()) {
        yields = lastStart - startedAt > TURN_MS && slot?.contended() === true;
        if (yields) break;
        // On a slow host, the feeds of other servers must not wait for all that were selected before them.
        const feed = performance.now() - lastShared > TURN_MS ? undefined : due.shift();
        if (feed) {
          lastStart = performance.now();
          inFlight.set(feed.id, check(feed));
        } else await selectMore();
      } else {
        await new Promise<void>((resolve) => {
          notify = resolve;
        });
      }
    }
  } finally {
    clearInterval(timer);
    // What remains needs no connection, and only waits to share a transaction.
    if (busyConnections === 0) slot?.release();
    await Promise.all(inFlight.values());
  }
  if (errors.length > 0) throw errors[0];
  return yields;
}

/** A document occupies its connection until it is stored, so that fetching cannot fill memory ahead of the database. */
async function checkFeed(
  { core, storeUnchanged, connectivity, unstored, maxRedirectWaitMs }: CheckContext,
  feed: FeedRow,
  signal: AbortSignal,
  freeConnection: () => void,
): Promise<void> {
  const answersBefore = connectivity.answers();
  try {
    const result = await fetchFeed(core.fetcher, core.store.db, feed, {
      onDocument: () => unstored.add(feed.id),
      maxRedirectWaitMs,
      wantsHub: core.settings.PUBLIC_URL !== undefined,
    });
    // A request that shutting down cut short is no fault of the feed.
    if (result.kind === "failed" && signal.aborted) return;
    const isUnchanged = result.kind === "unchanged" && feed.failures === 0;
    if (isUnchanged || (result.kind === "failed" && !result.retryAfter)) {
      unstored.delete(feed.id);
      freeConnection();
    }
    const isCrowded = result.kind === "failed" && result.cause === "crowded";
    const retryAt = isCrowded
      ? crowdedRetryAt(core.settings.POLL_INTERVAL)
      : await connectivity.judge(feed, result, answersBefore, signal);
    if (retryAt !== null) await core.store.write((db) => postponeCheck(db, feed.id, retryAt));
    else if (!isUnchanged || !(await storeUnchanged(feed, result))) await storeCheckResult(core, feed, result);
    // This check has waited long enough to be in V8's old generation, where it would keep its entries alive until the
    // next full collection. With many hosts at once, that would take a tenth of the CPU time.
    if (result.kind === "feed") result.feed.entries.length = 0;
  } finally {
    unstored.delete(feed.id);
  }
}

/** At random, so that the feeds which crowded a host together do not come back together. */
function crowdedRetryAt(pollIntervalMs: number): number {
  return Date.now() + Math.ceil(Math.min(pollIntervalMs, MINUTE) * (0.5 + Math.random()));
}
