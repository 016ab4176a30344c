// Reads the posts that are queued, and that their follow's filter has still to judge. See transitions.ts.
import type { Db } from "../store/tables.ts";
import type { Post } from "./load.ts";
import { isDigestTime } from "./transitions.ts";

/** The posts that one check queued for a follow have the same `queuedAt`. */
export interface UnfilteredPost {
  id: number;
  followId: number;
  entryId: number;
  queuedAt: number;
  filterMs: number;
}

/** A channel's oldest unfiltered post, and those after it that are of the same follow and check. */
export async function nextUnfiltered(db: Db, channelId: number, limit: number): Promise<UnfilteredPost[]> {
  const posts = await db
    .selectFrom("posts")
    .select(["id", "followId", "entryId", "queuedAt", "filterMs"])
    .where("channelId", "=", channelId)
    .where("filterMs", "is not", null)
    .orderBy("id")
    .limit(limit)
    .$castTo<UnfilteredPost>()
    .execute();
  return posts.filter(({ followId, queuedAt }) => followId === posts[0]?.followId && queuedAt === posts[0].queuedAt);
}

/**
 * The part of a queue's front that may be sent: what stands before its first unfiltered post. Nothing may be sent while
 * an unfiltered post could belong in one digest or roll-up with the first post.
 */
export function beforeUnfiltered(front: Post[]): Post[] {
  const [first] = front;
  const index = front.findIndex(({ filterMs }) => filterMs !== null);
  const next = front[index];
  if (!first || !next) return front;
  const together = isDigestTime(first.dueAt)
    ? next.dueAt === first.dueAt
    : next.followId === first.followId && next.queuedAt === first.queuedAt;
  return together && first.state === "queued" ? [] : front.slice(0, index);
}
