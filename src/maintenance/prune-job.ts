import { prunePages } from "../articles/pages.ts";
import type { Core } from "../core.ts";
import { pruneFeeds } from "../feeds/prune.ts";
import { pruneIcons } from "../icons/icons.ts";
import type { JobType } from "../jobs/jobs.ts";
import { pruneSaves } from "../library/remove.ts";
import { pruneMails } from "../mail/queue.ts";
import { prunePosts } from "../posts/prune.ts";
import { pruneCodes } from "../profile/one-time-codes.ts";
import { pruneUsedStates } from "../profile/providers/used-states.ts";
import { pruneSignIns } from "../profile/sign-ins.ts";
import { pruneControlStates } from "../store/control-state.ts";
import type { Store } from "../store/store.ts";
import type { Db } from "../store/tables.ts";
import { blockedUntil, blockUntil, pruneWaits } from "../store/waits.ts";
import { DAY, MINUTE } from "../time.ts";
import { pruneReadState } from "../unread/marking/compact.ts";
import { pruneSubscriptions } from "../websub/subscriptions.ts";

const KEY = "prune";

/** The tables that are small enough to be pruned in one transaction each. */
const SMALL_PRUNES: ((db: Db, now: number) => Promise<void>)[] = [
  pruneSaves,
  prunePages,
  pruneIcons,
  pruneMails,
  pruneCodes,
  pruneSignIns,
  pruneUsedStates,
  pruneSubscriptions,
  pruneWaits,
  pruneControlStates,
];

/** Has each folder delete the rows of its tables that have outlived their use. */
export async function prune(store: Store, now: number, signal?: AbortSignal): Promise<void> {
  for (const pruneSome of SMALL_PRUNES) await store.write((db) => pruneSome(db, now));
  await prunePosts(store, now, signal);
  await pruneFeeds(store, now, signal);
  await pruneReadState(store, now, signal);
}

/** Prunes once a day, in whichever process gets to it. The time is stored, so frequent restarts do not skip it. */
export function pruneJob({ store }: Pick<Core, "store">): JobType {
  return {
    name: "prune",
    concurrency: 1,
    due: async (now) => ((await blockedUntil(store.db, KEY, now)) ? [] : [KEY]),
    async run(_, signal) {
      const now = Date.now();
      const dueAt = await blockedUntil(store.db, KEY, 0);
      // A new database has nothing to prune.
      if (dueAt === null) return store.write((db) => blockUntil(db, KEY, now + DAY));
      if (dueAt > now) return;
      // If pruning fails or is cut short, it is tried again soon, but not at every tick.
      await store.write((db) => blockUntil(db, KEY, now + 10 * MINUTE));
      await prune(store, now, signal);
      if (!signal.aborted) await store.write((db) => blockUntil(db, KEY, now + DAY));
    },
  };
}
