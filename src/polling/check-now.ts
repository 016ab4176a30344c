import type { Account } from "../chat/refs.ts";
import type { Core } from "../core.ts";
import { findFeed, hasBaseline } from "../feeds/feeds.ts";
import { type Follow, listFollows } from "../follows/follows.ts";
import { consumeFetchLimit } from "../follows/limits/quota.ts";
import type { Actor } from "../follows/use-cases/announce.ts";
import { unpauseFollow } from "../follows/use-cases/edit.ts";
import { countQueuedSince } from "../posts/counts.ts";
import { fetchFeed, storeCheckResult } from "./check.ts";

type CheckNowResult =
  /** `queued` is how many posts the check queued for this follow. Its filter has still to judge `unfiltered` of them. */
  | { kind: "checked"; queued: number; unfiltered: number }
  | { kind: "paused" | "failed" }
  | { kind: "refused"; reason: string };

/** Checks a follow's feed at a user's request. It counts against their MAX_FETCHES_PER_MINUTE. */
export async function checkNow(core: Core, account: Account, follow: Follow): Promise<CheckNowResult> {
  const { store, fetcher, settings } = core;
  const feed = await findFeed(store.db, follow.feed.url);
  if (!feed?.nextCheckAt) return { kind: "paused" };
  const reason = await consumeFetchLimit(store, account, settings.MAX_FETCHES_PER_MINUTE);
  if (reason) return { kind: "refused", reason };
  const since = Date.now();
  const result = await fetchFeed(fetcher, store.db, feed);
  if (result.kind !== "failed" || result.cause !== "offline") await storeCheckResult(core, feed, result);
  if (result.kind === "failed") return { kind: "failed" };
  return { kind: "checked", ...(await countQueuedSince(store.db, follow.id, since)) };
}

/** Resumes a follow and tells the channel. "gone" means that the feed answered HTTP 410, which paused it again. */
export async function resumeFollow(core: Core, actor: Actor, follow: Follow): Promise<"resumed" | "gone"> {
  const { db } = core.store;
  const unpaused = await unpauseFollow(core, actor, follow);
  // A feed that was not being checked has no baseline, and its next check posts nothing. Make that check now, or
  // entries published between now and the scheduled check would never be posted.
  const feed = await findFeed(db, follow.feed.url);
  if (unpaused && !(feed && hasBaseline(feed))) await checkNow(core, actor.account, follow);
  const [current] = await listFollows(db, { id: follow.id });
  return current?.paused ? "gone" : "resumed";
}
