import type { Db } from "../store/tables.ts";
import { limitMarks } from "./marking/compact.ts";
import { dropUndo } from "./readers.ts";
import { addMarks, deleteMarks, type Mark, marksOf, setWatermarks, watermarksOf } from "./watermarks.ts";

/** Gives `toId` the read state of `fromId`. In a feed that both had, an entry is read if either had read it. */
export async function mergeReadState(db: Db, fromId: number, toId: number): Promise<void> {
  const rows = await db.selectFrom("watermarks").select("feedId").where("personId", "=", fromId).execute();
  const feedIds = rows.map(({ feedId }) => feedId);
  const [from, to] = [await loadState(db, fromId, feedIds), await loadState(db, toId, feedIds)];
  const merged = new Map(
    [...from.watermarks].map(([id, through]) => [id, Math.max(through, to.watermarks.get(id) ?? 0)]),
  );
  const marks = [...from.marks, ...to.marks].filter((mark) =>
    mark.read ? mark.entryId > (merged.get(mark.feedId) ?? 0) : !from.hasRead(mark) && !to.hasRead(mark),
  );
  await setWatermarks(db, toId, merged);
  await deleteMarks(db, toId, to.marks);
  await addMarks(db, toId, marks);
  await limitMarks(db, toId);

  const reader = await db.selectFrom("readers").selectAll().where("personId", "=", fromId).executeTakeFirst();
  if (!reader) return;
  await db
    .insertInto("readers")
    .values({ ...reader, personId: toId })
    .onConflict((conflict) => {
      const onPerson = conflict.column("personId");
      // A preference that either of the two has changed from its default is kept.
      const changed = { marksByHand: reader.marksByHand || undefined, headlines: reader.headlines || undefined };
      return changed.marksByHand || changed.headlines ? onPerson.doUpdateSet(changed) : onPerson.doNothing();
    })
    .execute();
  await dropUndo(db, toId);
}

interface ReadState {
  watermarks: Map<number, number>;
  marks: Mark[];
  hasRead(entry: Mark): boolean;
}

async function loadState(db: Db, personId: number, feedIds: number[]): Promise<ReadState> {
  const [watermarks, marks] = [await watermarksOf(db, personId, feedIds), await marksOf(db, personId, feedIds)];
  const marked = new Map(marks.map(({ entryId, read }) => [entryId, read === 1]));
  const hasRead = ({ entryId, feedId }: Mark): boolean =>
    marked.get(entryId) ?? entryId <= (watermarks.get(feedId) ?? 0);
  return { watermarks, marks, hasRead };
}
