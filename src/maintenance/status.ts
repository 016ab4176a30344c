import type { PlatformName } from "../chat/refs.ts";
import type { Db } from "../store/tables.ts";

/** How far behind the whole installation is. Each `since` is when the longest-waiting check or post came due. */
export interface Status {
  feeds: { active: number; failing: number; due: number; since: number | null };
  /** Posts that are due and not yet sent, by their channel's `state`. Unless that is `open`, the bot cannot send them. */
  queues: { platform: PlatformName; state: string; posts: number; since: number }[];
}

export async function readStatus(db: Db, now: number): Promise<Status> {
  const feeds = await db
    .selectFrom("feeds")
    .select(({ fn }) => [
      fn.countAll<number>().as("active"),
      fn.count<number>("error").as("failing"),
      fn.countAll<number>().filterWhere("nextCheckAt", "<=", now).as("due"),
      fn.min<number | null>("nextCheckAt").filterWhere("nextCheckAt", "<=", now).as("since"),
    ])
    .where("nextCheckAt", "is not", null)
    .executeTakeFirstOrThrow();
  const queues = await db
    .selectFrom("posts")
    .innerJoin("channels", "channels.id", "posts.channelId")
    .select((row) => [
      "platform",
      "channels.state",
      row.fn.countAll<number>().as("posts"),
      // A digest's posts are not late before its time.
      row.fn
        .min<number>(row.case().when("dueAt", ">", 0).then(row.ref("dueAt")).else(row.ref("queuedAt")).end())
        .as("since"),
    ])
    .where("dueAt", "<=", now)
    .groupBy(["platform", "channels.state"])
    .execute();
  return { feeds, queues };
}
