import { setTimeout } from "node:timers/promises";
import type { Core } from "../core.ts";
import { markUnchanged } from "../feeds/checks.ts";
import type { FeedRow } from "../feeds/feeds.ts";
import type { CheckResult } from "../sources/fetcher.ts";

/** No post depends on an unchanged check, so it can wait this long to share a transaction. */
const BATCH_MS = 100;

type Unchanged = Extract<CheckResult, { kind: "unchanged" }>;
export type StoreUnchanged = (feed: FeedRow, result: Unchanged) => Promise<void>;

/** Stores the checks that found nothing new many to a transaction. Each call resolves once its own is stored. */
export function batchUnchanged({ store, settings }: Pick<Core, "store" | "settings">): StoreUnchanged {
  let pending: { feed: FeedRow; result: Unchanged; at: number }[] = [];
  let stored: Promise<void> | null = null;

  async function storeSoon(): Promise<void> {
    await setTimeout(BATCH_MS);
    // In one order, so that two processes cannot each hold a row that the other needs.
    const checks = pending.sort((a, b) => a.feed.id - b.feed.id);
    [pending, stored] = [[], null];
    await store.write(async (db) => {
      // The clock may have been set back since.
      const now = Date.now();
      for (const { feed, result, at } of checks) await markUnchanged(db, feed, result, settings, Math.min(at, now));
    });
  }

  return (feed, result) => {
    pending.push({ feed, result, at: Date.now() });
    stored ??= storeSoon();
    return stored;
  };
}
