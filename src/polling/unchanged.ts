import { setTimeout } from "node:timers/promises";
import type { Core } from "../core.ts";
import type { FeedRow } from "../feeds/feeds.ts";
import type { CheckResult } from "../sources/fetcher.ts";
import { recordUnchanged } from "./outcome.ts";

/** Nothing waits for these results, so they can wait for each other. */
const GATHER_MS = 100;

type Unchanged = Extract<CheckResult, { kind: "unchanged" }>;
export type StoreUnchanged = (feed: FeedRow, result: Unchanged) => Promise<void>;

/** Stores the checks that found nothing new many to a transaction. Each call resolves once its own is stored. */
export function gatherUnchanged({ store, settings }: Pick<Core, "store" | "settings">): StoreUnchanged {
  let gathered: { feed: FeedRow; result: Unchanged; at: number }[] = [];
  let stored: Promise<void> | null = null;

  async function storeSoon(): Promise<void> {
    await setTimeout(GATHER_MS);
    // In one order, so that two processes cannot each hold a row that the other needs.
    const checks = gathered.sort((a, b) => a.feed.id - b.feed.id);
    [gathered, stored] = [[], null];
    await store.write(async (db) => {
      // The clock may have been set back since.
      const now = Date.now();
      for (const { feed, result, at } of checks) await recordUnchanged(db, feed, result, settings, Math.min(at, now));
    });
  }

  return (feed, result) => {
    gathered.push({ feed, result, at: Date.now() });
    stored ??= storeSoon();
    return stored;
  };
}
