// Where a feed's watermark begins. What arrived before the person had the feed is read, and what came since is unread.
import { type RawBuilder, sql } from "kysely";
import type { Follow } from "../follows/follows.ts";
import { idList } from "../store/id-list.ts";
import { inBatches } from "../store/store.ts";
import type { Db } from "../store/tables.ts";
import { DAY } from "../time.ts";
import { carryOverMoves } from "./moves.ts";

/** A feed that was just followed begins with this many unread entries, and those followed together with that many. */
const BACKLOG = { perFeed: 10, total: 100 };
/** Nobody tells the bot when a person joins a channel, so all since their last visit may be news. This bounds it. */
export const MAX_UNREAD_ON_JOINING = 500;

/** Makes the watermarks of feeds that have none. `follows` are all of the person's follows of those feeds. */
export async function startFeeds(
  db: Db,
  personId: number,
  follows: readonly Follow[],
  { startedAt, visitedAt }: { startedAt: number; visitedAt: number | null },
  now: number,
): Promise<void> {
  const moved = await carryOverMoves(db, personId, follows);
  const followedAt = new Map<number, number>();
  for (const { feedId, activeSince } of follows) {
    if (!moved.has(feedId)) followedAt.set(feedId, Math.min(activeSince, followedAt.get(feedId) ?? now));
  }
  const feeds = [...followedAt].map(([feedId, at]) => ({ feedId, at, isFresh: at >= (visitedAt ?? startedAt - DAY) }));
  const fresh = feeds.filter(({ isFresh }) => isFresh).length;
  const share = Math.min(BACKLOG.perFeed, Math.floor(BACKLOG.total / fresh));

  for (const batch of inBatches(feeds, 200)) {
    const values = batch.map(({ feedId, at, isFresh }) => {
      const numbers = [feedId, Math.max(at, visitedAt ?? startedAt), isFresh ? share : 0];
      return sql`(${sql.join(numbers.map((number) => sql`cast(${number} as bigint)`))})`;
    });
    const arrivedBefore = lastId(sql`feeds.id`, sql`("seenAt" <= since or id <= "baselineThrough")`);
    await sql`with starts (feed, since, backlog) as (values ${sql.join(values)})
      insert into watermarks ("personId", "feedId", "readThrough", backlog)
      select ${personId}, feed, case when primed = 1 then ${arrivedBefore} end, backlog
      from starts join feeds on feeds.id = feed`.execute(db);
  }
  await leaveBacklogUnread(db, personId);
  const joined = feeds.filter(({ isFresh }) => !isFresh).map(({ feedId }) => feedId);
  if (visitedAt !== null && joined.length > 0) await limitUnread(db, personId, joined);
}

/**
 * Makes the watermarks of feeds that now have a baseline, and had none at the visit at `since`. Such a feed was just
 * imported, or its follows were paused.
 */
export async function startAwaitedFeeds(
  db: Db,
  personId: number,
  feedIds: readonly number[],
  since: number,
): Promise<void> {
  const baselineThrough = sql`(select "baselineThrough" from feeds where feeds.id = watermarks."feedId")`;
  const arrivedBefore = lastId(sql`watermarks."feedId"`, sql`("seenAt" <= ${since} or id <= ${baselineThrough})`);
  await sql`update watermarks set "readThrough" = ${arrivedBefore}
    where "personId" = ${personId} and "feedId" in ${idList(db, feedIds)}`.execute(db);
  await leaveBacklogUnread(db, personId);
}

function lastId(feedId: RawBuilder<unknown>, condition: RawBuilder<unknown>, skipped = 0): RawBuilder<number> {
  return sql`coalesce((select id from entries where entries."feedId" = ${feedId} and ${condition}
    order by id desc, "sortAt" desc limit 1 offset ${skipped}), 0)`;
}

/** Lowers each new watermark by its `backlog`, once. */
async function leaveBacklogUnread(db: Db, personId: number): Promise<void> {
  const isDue = sql<boolean>`"personId" = ${personId} and backlog > 0 and "readThrough" is not null`;
  for (const { backlog } of await db.selectFrom("watermarks").select("backlog").distinct().where(isDue).execute()) {
    const readThrough = lastId(sql`watermarks."feedId"`, sql`id <= "readThrough"`, backlog);
    await db
      .updateTable("watermarks")
      .set({ readThrough, backlog: 0 })
      .where(isDue)
      .where("backlog", "=", backlog)
      .execute();
  }
}

async function limitUnread(db: Db, personId: number, feedIds: readonly number[]): Promise<void> {
  const ofFeeds = sql`"personId" = ${personId} and watermarks."feedId" in ${idList(db, feedIds)}`;
  const { rows } = await sql<{ id: number }>`select id from watermarks
    join entries on entries."feedId" = watermarks."feedId" and id > "readThrough" where ${ofFeeds}
    order by id desc limit 1 offset ${MAX_UNREAD_ON_JOINING}`.execute(db);
  if (!rows[0]) return;
  const readThrough = lastId(sql`watermarks."feedId"`, sql`id <= ${rows[0].id}`);
  await sql`update watermarks set "readThrough" = ${readThrough} where ${ofFeeds} and "readThrough" < ${readThrough}`.execute(
    db,
  );
}
