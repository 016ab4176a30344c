import { withPersonLock } from "../../people/people.ts";
import type { Store } from "../../store/store.ts";
import { addMarks, deleteMarks, LATEST_ID, type Mark, watermarksOf } from "../watermarks.ts";
import { limitMarks } from "./compact.ts";

export interface ShownEntry {
  id: number;
  feedId: number;
  /** The present feed of the follow that shows it. It differs from `feedId` after a move. */
  shownIn: number;
}

/** Marks entries that the person may see as read, or as unread. */
export async function markEntries(
  store: Store,
  personId: number,
  entries: readonly ShownEntry[],
  read: boolean,
): Promise<void> {
  if (entries.length === 0) return;
  await withPersonLock(store, personId, async (db) => {
    const feedIds = entries.map(({ shownIn }) => shownIn);
    // A paused feed has entries and may have no watermark yet, which an unread mark needs.
    const awaited = db.updateTable("watermarks").where("personId", "=", personId).where("readThrough", "is", null);
    if (!read) await awaited.set({ readThrough: LATEST_ID, backlog: 0 }).where("feedId", "in", feedIds).execute();
    const watermarks = await watermarksOf(db, personId, feedIds);
    const [added, removed]: [Mark[], Mark[]] = [[], []];
    for (const { id, feedId, shownIn } of entries) {
      const readThrough = watermarks.get(shownIn);
      if (readThrough === undefined) continue;
      const isReadUnmarked = feedId !== shownIn || id <= readThrough;
      (isReadUnmarked === read ? removed : added).push({ entryId: id, feedId: shownIn, read: read ? 1 : 0 });
    }
    await deleteMarks(db, personId, removed);
    await addMarks(db, personId, added);
    if (added.length > 0) await limitMarks(db, personId);
  });
}
