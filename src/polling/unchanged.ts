import { setTimeout } from "node:timers/promises";
import type { Core } from "../core.ts";
import { feedsWithPendingChanges } from "../feeds/changes/text-changes.ts";
import { markUnchanged } from "../feeds/checks.ts";
import type { FeedRow } from "../feeds/feeds.ts";
import type { CheckResult } from "../sources/fetcher.ts";

/** No post depends on an unchanged check, so it can wait this long to share a transaction. */
const BATCH_MS = 100;

type Unchanged = Extract<CheckResult, { kind: "unchanged" }>;
export type StoreUnchanged = (feed: FeedRow, result: Unchanged) => Promise<boolean>;

/**
 * Stores the checks that found nothing new many to a transaction. Each call resolves to true once its own is stored. It
 * resolves to false, with nothing stored, for a feed that has pending changes: confirming those may queue updates.
 */
export function batchUnchanged({ store, settings }: Pick<Core, "store" | "settings">): StoreUnchanged {
  let pending: { feed: FeedRow; result: Unchanged; at: number }[] = [];
  let stored: Promise<Set<number | null>> | null = null;

  /** Resolves to the ids of the feeds that were left out. */
  async function storeSoon(): Promise<Set<number | null>> {
    await setTimeout(BATCH_MS);
    // In one order, so that two processes cannot each hold a row that the other needs.
    const checks = pending.sort((a, b) => a.feed.id - b.feed.id);
    [pending, stored] = [[], null];
    const feedIds = checks.map(({ feed }) => feed.id);
    return store.write(async (db) => {
      const leftOut = await feedsWithPendingChanges(db, feedIds);
      // The clock may have been set back since.
      const now = Date.now();
      for (const { feed, result, at } of checks) {
        if (!leftOut.has(feed.id)) await markUnchanged(db, feed, result, settings, Math.min(at, now));
      }
      return leftOut;
    });
  }

  return async (feed, result) => {
    pending.push({ feed, result, at: Date.now() });
    stored ??= storeSoon();
    return !(await stored).has(feed.id);
  };
}
