import { setImmediate } from "node:timers/promises";
import type { Core } from "../core.ts";
import { feedsOverLimit } from "../feeds/storage/limits.ts";
import { measureFeeds } from "../feeds/storage/size.ts";
import { trimFeed } from "../feeds/storage/trim.ts";
import type { JobType } from "../jobs/jobs.ts";
import { MINUTE } from "../time.ts";

/** Holds feeds and servers to their storage limits. A feed that a check takes over its own limit is trimmed at once. */
export function trimJob({ store, settings }: Pick<Core, "store" | "settings">): JobType {
  let nextAt = performance.now() + Math.min(MINUTE, settings.POLL_INTERVAL);
  return {
    name: "trim",
    concurrency: 1,
    async due() {
      if (performance.now() < nextAt) return [];
      nextAt = performance.now() + Math.min(MINUTE, settings.POLL_INTERVAL);
      return ["trim"];
    },
    async run(_, signal) {
      // `storedBytes` may be too high, and no feed is to lose its text to an estimate.
      const suspects = await feedsOverLimit(store.db, settings);
      if (suspects.size === 0) return;
      for (const id of suspects.keys()) {
        if (signal.aborted) return;
        await store.write((db) => measureFeeds(db, id));
        await setImmediate();
      }
      for (const [id, limit] of await feedsOverLimit(store.db, settings)) {
        if (!signal.aborted) await trimFeed(store, id, limit, Date.now());
      }
    },
  };
}
