import type { Follow } from "../../follows/follows.ts";
import { withPersonLock } from "../../people/people.ts";
import type { Store } from "../../store/store.ts";
import type { Db } from "../../store/tables.ts";
import { SECOND } from "../../time.ts";
import { byFeed, loadFeedStates } from "../feed-states.ts";
import { isUnfiltered, passingIds } from "../filters.ts";
import { dropUndo } from "../readers.ts";
import { addMarks, deleteMarks, type Mark, marksOf, setWatermarks, unreadIds, watermarksOf } from "../watermarks.ts";
import { limitMarks, MAX_MARKS_PER_FEED, UNDO_MS } from "./compact.ts";
import type { Snapshot } from "./snapshot.ts";

const DOUBLE_CLICK_MS = 10 * SECOND;

/** Stored JSON: what "Mark all as read" replaced. */
interface UndoRecord {
  feeds: [feedId: number, readThrough: number, markedThrough: number][];
  marks: Mark[];
}

export interface MarkAllRequest {
  personId: number;
  /** The follows of the view, and all that the person can see. */
  follows: readonly Follow[];
  allFollows: readonly Follow[];
  snapshot: Snapshot;
}

/**
 * Marks what a view held at its snapshot as read, by moving one watermark for each feed. Returns the token for
 * `undoMarkAll`. When nothing changes, as on a double click, that is the token of the time before, if any.
 */
export async function markAllRead(store: Store, request: MarkAllRequest, now: number): Promise<number | null> {
  const { personId, snapshot } = request;
  const follows = request.follows.filter(({ feedId }) => snapshot.has(feedId));
  const spared = await shownOnlyElsewhere(store, { ...request, follows });
  return withPersonLock(store, personId, async (db) => {
    const feeds: UndoRecord["feeds"] = [];
    for (const { feedId, readThrough, latestId, count } of await loadFeedStates(db, personId, follows, 1)) {
      if (count > 0) feeds.push([feedId, readThrough, Math.min(snapshot.get(feedId) ?? 0, latestId)]);
    }
    const marks = await coveredMarks(db, personId, feeds);
    const raised = feeds.filter(([, before, after]) => after > before);
    const reader = db.selectFrom("readers").select("undoAt").where("personId", "=", personId);
    const earlier = (await reader.executeTakeFirst())?.undoAt ?? null;
    const sparedIds = new Set(spared.map(({ entryId }) => entryId));
    if (raised.length === 0 && marks.every(({ entryId }) => sparedIds.has(entryId))) {
      return earlier !== null && earlier > now - DOUBLE_CLICK_MS ? earlier : null;
    }

    await setWatermarks(db, personId, new Map(raised.map(([feedId, , after]) => [feedId, after])));
    await deleteMarks(db, personId, marks);
    await addMarks(db, personId, spared.filter(coveredBy(feeds)));
    await limitMarks(db, personId);
    const [undo, undoAt] = [JSON.stringify({ feeds, marks } satisfies UndoRecord), now === earlier ? now + 1 : now];
    await db.updateTable("readers").set({ undo, undoAt }).where("personId", "=", personId).execute();
    return undoAt;
  });
}

/** Unread marks for the entries that the view's filters hide, and that the person gets through another follow. */
async function shownOnlyElsewhere({ db }: Store, { personId, follows, allFollows }: MarkAllRequest): Promise<Mark[]> {
  const [everywhere, marks]: [Map<number, Follow[]>, Mark[]] = [byFeed(allFollows), []];
  for (const [feedId, here] of byFeed(follows)) {
    const all = everywhere.get(feedId) ?? [];
    if (here.some(isUnfiltered) || all.length === here.length) continue;
    const passing = await passingIds(db, all, await unreadIds(db, personId, feedId, MAX_MARKS_PER_FEED));
    const shownBy = (some: Follow[]): Set<number> => new Set(some.flatMap(({ id }) => passing.get(id) ?? []));
    const shownHere = shownBy(here);
    for (const entryId of shownBy(all)) if (!shownHere.has(entryId)) marks.push({ entryId, feedId, read: 0 });
  }
  return marks;
}

/** Gives the entries that "Mark all as read" covered their earlier state. False when it is too late for that. */
export function undoMarkAll(store: Store, personId: number, token: number, now: number): Promise<boolean> {
  return withPersonLock(store, personId, async (db) => {
    const reader = db.selectFrom("readers").select(["undo", "undoAt"]).where("personId", "=", personId);
    const { undo, undoAt } = (await reader.executeTakeFirst()) ?? {};
    if (!undo || undoAt !== token || token < now - UNDO_MS) return false;
    const record = JSON.parse(undo) as UndoRecord;
    const present = await watermarksOf(
      db,
      personId,
      record.feeds.map(([feedId]) => feedId),
    );
    const feeds = record.feeds.filter(([feedId]) => present.has(feedId));
    await deleteMarks(db, personId, await coveredMarks(db, personId, feeds));
    await setWatermarks(db, personId, new Map(feeds.map(([feedId, readThrough]) => [feedId, readThrough])));
    await addMarks(db, personId, record.marks.filter(coveredBy(feeds)));
    await dropUndo(db, personId);
    return true;
  });
}

async function coveredMarks(db: Db, personId: number, feeds: UndoRecord["feeds"]): Promise<Mark[]> {
  const feedIds = feeds.map(([feedId]) => feedId);
  return (await marksOf(db, personId, feedIds)).filter(coveredBy(feeds));
}

/** Whether a mark's entry is among those that "Mark all as read" took in. */
function coveredBy(feeds: UndoRecord["feeds"]): (mark: Mark) => boolean {
  const through = new Map(feeds.map(([feedId, , markedThrough]) => [feedId, markedThrough]));
  return ({ feedId, entryId }) => entryId <= (through.get(feedId) ?? 0);
}
