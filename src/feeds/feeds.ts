import { type Selectable, sql } from "kysely";
import { prepared } from "../store/prepared.ts";
import { inBatches } from "../store/store.ts";
import type { FeedsTable } from "../store/tables/feeds.ts";
import type { Db } from "../store/tables.ts";

export type FeedRow = Selectable<FeedsTable>;

/** By its address, or by the one that it moved from. */
export async function findFeed(db: Db, url: string, { orFormer = true } = {}): Promise<FeedRow | undefined> {
  const by = (column: "url" | "formerUrl"): Promise<FeedRow | undefined> =>
    db.selectFrom("feeds").selectAll().where(column, "=", url).executeTakeFirst();
  return (await by("url")) ?? (orFormer ? by("formerUrl") : undefined);
}

/** Finds or makes the feed's row, and locks it. `title` stands in until the feed is first read. */
export function ensureFeed(db: Db, url: string, title: string | null = null): Promise<FeedRow> {
  return db
    .insertInto("feeds")
    .values({ url, title, host: new URL(url).hostname })
    .onConflict((conflict) => conflict.column("url").doUpdateSet({ formerUrl: sql`feeds."formerUrl"` }))
    .returningAll()
    .executeTakeFirstOrThrow();
}

const touchFeed = prepared((db, id: number) =>
  db.updateTable("feeds").set({ failures: sql`failures` }).where("id", "=", id).returningAll(),
);

/** Reads a feed and keeps other transactions off it. An update does that on both engines. */
export async function lockFeed(db: Db, id: number): Promise<FeedRow | undefined> {
  return (await touchFeed(db, id))[0];
}

/** Starts or stops the checks of these feeds, after their follows have changed. */
export async function syncFeeds(db: Db, feedIds: readonly number[], firstCheckAt: number): Promise<void> {
  const wanted = sql<boolean>`exists (select 1 from follows where follows."feedId" = feeds.id and follows.paused = 0)`;
  for (const batch of inBatches(feedIds)) {
    const feeds = db.updateTable("feeds").where("id", "in", batch);
    await feeds.set({ nextCheckAt: firstCheckAt }).where("nextCheckAt", "is", null).where(wanted).execute();
    // What appears while nobody follows a feed is backlog.
    await feeds.set({ nextCheckAt: null, primed: 0, outageTold: 0 }).where(sql<boolean>`not ${wanted}`).execute();
  }
}
