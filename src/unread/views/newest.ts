// Lists unread entries by date. It finds each feed's newest one first, and then reads on only in the feeds that lead.
import { type RawBuilder, sql } from "kysely";
import { idList } from "../../store/id-list.ts";
import type { Db } from "../../store/tables.ts";
import type { FeedState } from "../feed-states.ts";
import { hasNoReadMark } from "../watermarks.ts";

/**
 * A feed with fewer unread entries than this has them read from the index by arrival, and sorted. With more, the index
 * by date comes upon one sooner.
 */
const FEW = 40;

interface Position {
  sortAt: number;
  id: number;
}

/** `feedId` is the present feed of the follow that shows the entry. */
export type UnreadEntry = Position & { feedId: number };

const newestFirst = (a: Position, b: Position): number => b.sortAt - a.sortAt || b.id - a.id;

/** Returns a function that gives unread entries, newest first. Each call must go on where the last one ended. */
export function unreadByDate(
  db: Db,
  personId: number,
  states: readonly FeedState[],
): (after: Position, limit: number) => Promise<UnreadEntry[]> {
  const feeds = new Map(states.filter(({ count }) => count > 0).map((state) => [state.feedId, state]));
  // PostgreSQL looks for each feed's marks even when there are none.
  const hasReadMarks = [...feeds.values()].some(({ readMarks }) => readMarks > 0);
  let position: Position;
  /** The next entry above the watermark, for each feed that has one. */
  let heads: UnreadEntry[] | undefined;

  /** Adding 0 to a column keeps both engines from choosing the index that has it second. */
  function above(feedId: RawBuilder<unknown>, readThrough: RawBuilder<unknown>, isFew: boolean): RawBuilder<unknown> {
    const [id, sortAt] = isFew ? [sql`id`, sql`"sortAt" + 0`] : [sql`id + 0`, sql`"sortAt"`];
    return sql`from entries where entries."feedId" = ${feedId} and ${id} > ${readThrough}
      and (${sortAt}, id) < (${position.sortAt}, ${position.id})
      ${hasReadMarks ? sql`and ${hasNoReadMark(db, personId, feedId)}` : sql``}
      order by ${sortAt} desc, id desc`;
  }

  /** The next entry of each of these feeds, after `skipped` others. */
  async function nextOfEach(feedIds: number[], skipped: number): Promise<UnreadEntry[]> {
    async function find(isFew: boolean): Promise<UnreadEntry[]> {
      const some = feedIds.filter((feedId) => (feeds.get(feedId)?.count ?? 0) < FEW === isFew);
      if (some.length === 0) return [];
      const entries = above(sql`watermarks."feedId"`, sql`"readThrough"`, isFew);
      const { rows } = await sql<UnreadEntry>`with heads as materialized (
          select (select id ${entries} limit 1 offset ${sql.lit(skipped)}) as head from watermarks
          where "personId" = ${personId} and "feedId" in ${idList(db, some)})
        select id, "sortAt", "feedId" from heads join entries on id = head`.execute(db);
      return rows;
    }
    return (await Promise.all([find(true), find(false)])).flat();
  }

  async function nextOfFeed({ feedId }: UnreadEntry, limit: number): Promise<UnreadEntry[]> {
    const { readThrough = 0, count = 0 } = feeds.get(feedId) ?? {};
    const entries = above(sql`${feedId}`, sql`${readThrough}`, count < FEW);
    return (await sql<UnreadEntry>`select id, "sortAt", "feedId" ${entries} limit ${limit}`.execute(db)).rows;
  }

  async function nextMarked(limit: number): Promise<UnreadEntry[]> {
    const feedIds = [...feeds.values()].filter(({ unreadMarks }) => unreadMarks > 0).map(({ feedId }) => feedId);
    if (feedIds.length === 0) return [];
    const { rows } =
      await sql<UnreadEntry>`select id, "sortAt", marks."feedId" from marks join entries on id = "entryId"
      where "personId" = ${personId} and marks."feedId" in ${idList(db, feedIds)} and read = 0
        and ("sortAt", id) < (${position.sortAt}, ${position.id})
      order by "sortAt" desc, id desc limit ${limit}`.execute(db);
    return rows;
  }

  return async (after, limit) => {
    position = after;
    heads ??= await nextOfEach([...feeds.keys()], 0);
    const leading = heads.sort(newestFirst).splice(0, limit);
    const seconds = await nextOfEach(
      leading.map(({ feedId }) => feedId),
      1,
    );
    // The heads alone fill the result down to this one, so a feed whose second entry is older needs no query of its own.
    const last = leading[limit - 1];
    const ofFeeds = await Promise.all(
      leading.map((head) => {
        const second = seconds.find(({ feedId }) => feedId === head.feedId);
        if (!second) return [head];
        return last && newestFirst(second, last) > 0 ? [head, second] : nextOfFeed(head, limit + 1);
      }),
    );
    const entries = [...ofFeeds.flat(), ...(await nextMarked(limit))].sort(newestFirst).slice(0, limit);
    heads.push(...ofFeeds.flatMap((ofFeed) => ofFeed.find((entry) => !entries.includes(entry)) ?? []));
    return entries;
  };
}
