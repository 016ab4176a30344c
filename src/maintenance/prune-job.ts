import type { Core } from "../core.ts";
import type { JobType } from "../jobs/jobs.ts";
import { pruneLibrary } from "../library/search/index-job.ts";
import { pruneSignIns } from "../profile/sign-ins.ts";
import { blockedUntil, blockUntil } from "../store/waits.ts";
import { DAY, MINUTE } from "../time.ts";
import { prune } from "./prune.ts";

const KEY = "prune";

/** Prunes once a day, in whichever process gets to it. The time is stored, so frequent restarts do not skip it. */
export function pruneJob({ store }: Pick<Core, "store">): JobType {
  return {
    name: "prune",
    concurrency: 1,
    due: async (now) => ((await blockedUntil(store.db, KEY, now)) ? [] : [KEY]),
    async run(_, signal) {
      const now = Date.now();
      const next = await store.db.selectFrom("waits").select("until").where("key", "=", KEY).executeTakeFirst();
      // A new database has nothing to prune.
      if (!next) return store.write((db) => blockUntil(db, KEY, now + DAY));
      if (next.until > now) return;
      // If it fails or is cut short, it is tried again soon, but not at every tick.
      await store.write((db) => blockUntil(db, KEY, now + 10 * MINUTE));
      await store.write((db) => pruneLibrary(db, now));
      await store.write((db) => pruneSignIns(db, now));
      await prune(store, now, signal);
      if (!signal.aborted) await store.write((db) => blockUntil(db, KEY, now + DAY));
    },
  };
}
