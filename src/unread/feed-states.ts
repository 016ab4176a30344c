import { sql } from "kysely";
import type { Follow } from "../follows/follows.ts";
import { groupBy } from "../group-by.ts";
import { idList } from "../store/id-list.ts";
import type { Db } from "../store/tables.ts";
import { LATEST_ID } from "./watermarks.ts";

/** Feeds with about as many read marks are counted by one statement. */
const MARKS_STEP = 25;

/** One person's read state of one feed, before any filter. */
export interface FeedState {
  feedId: number;
  readThrough: number;
  /** The highest id of its entries, among them those of a former feed that are unread. */
  latestId: number;
  /** Its unread entries, up to the cap. */
  count: number;
  readMarks: number;
  unreadMarks: number;
  /** The sum of the marks' entry ids, by which a change of them is noticed. */
  marksSum: number;
}

type MarkTotals = Pick<FeedState, "feedId" | "readMarks" | "unreadMarks" | "marksSum"> & { lastMarkId: number };

/** The states of those of the follows' feeds that have a watermark. It reads indexes only, and no entry's row. */
export async function loadFeedStates(
  db: Db,
  personId: number,
  follows: readonly Pick<Follow, "feedId">[],
  cap: number,
): Promise<FeedState[]> {
  const { rows: totals } = await sql<MarkTotals>`select "feedId", sum(read) as "readMarks",
    count(*) - sum(read) as "unreadMarks", sum("entryId") as "marksSum", max("entryId") as "lastMarkId"
    from marks where "personId" = ${personId} group by "feedId"`.execute(db);
  const marksByFeed = new Map(totals.map((row) => [row.feedId, row]));
  // Every read mark is on an entry above the watermark, so counting that many more and subtracting needs no join.
  const byLimit = groupBy(
    new Set(follows.map(({ feedId }) => feedId)),
    (feedId) => cap + Math.ceil((marksByFeed.get(feedId)?.readMarks ?? 0) / MARKS_STEP) * MARKS_STEP,
  );
  const states: FeedState[] = [];
  for (const [limit, feedIds] of byLimit) {
    const { rows } = await sql<Pick<FeedState, "feedId" | "readThrough" | "latestId" | "count">>`select "feedId",
        "readThrough", ${LATEST_ID} as "latestId",
        (select count(*) from (select 1 from entries where entries."feedId" = watermarks."feedId" and id > "readThrough"
          order by id, "sortAt" limit ${limit}) as above) as count
      from watermarks
      where "personId" = ${personId} and "readThrough" is not null and "feedId" in ${idList(db, feedIds)}`.execute(db);
    for (const { feedId, readThrough, latestId, count } of rows) {
      const { readMarks = 0, unreadMarks = 0, marksSum = 0, lastMarkId = 0 } = marksByFeed.get(feedId) ?? {};
      states.push({
        feedId,
        readThrough,
        latestId: Math.max(latestId, lastMarkId),
        count: Math.min(cap, Math.max(0, count - readMarks) + unreadMarks),
        readMarks,
        unreadMarks,
        marksSum,
      });
    }
  }
  return states;
}

export function byFeed(follows: readonly Follow[]): Map<number, Follow[]> {
  return groupBy(follows, ({ feedId }) => feedId);
}
