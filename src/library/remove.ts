import type { ArticleMeta } from "../articles/article.ts";
import type { Store } from "../store/store.ts";
import type { Db } from "../store/tables.ts";
import { DAY } from "../time.ts";
import { changeLibrary, type Library } from "./library.ts";
import { findDuplicate, getSave, type Save, type SaveRow } from "./saves.ts";
import { reindex } from "./search/reindex.ts";
import { addTags } from "./tags/tags.ts";

const UNDO_MS = DAY;
const DELETE_BATCH = 200;

/**
 * Hides a save, which `restoreSave` can bring back until it is pruned. Also gives the save's title and link when it was
 * removed already, so that a double click gets the same answer.
 */
export function removeSave(store: Store, personId: number, id: number, now: number): Promise<ArticleMeta | null> {
  return changeLibrary(store, personId, async (library) => {
    const { db } = library;
    const save = await getSave(db, personId, id);
    if (!save) return (await findRemoved(library, id)) ?? null;
    const removedTags = JSON.stringify(save.tags);
    await db.updateTable("saves").set({ removedAt: now, removedTags }).where("id", "=", id).execute();
    await db.deleteFrom("tags").where("saveId", "=", id).execute();
    await reindex(library, [id]);
    return save;
  });
}

/** Null when the save was pruned. If the article was saved again meanwhile, the new save gets the old one's tags. */
export function restoreSave(store: Store, personId: number, id: number): Promise<Save | null> {
  return changeLibrary(store, personId, async (library) => {
    const { db } = library;
    const removed = await findRemoved(library, id);
    if (!removed) return getSave(db, personId, id);
    const { id: saveId } = (await findDuplicate(db, personId, removed)) ?? removed;
    await db
      .updateTable("saves")
      .set({ removedAt: null, removedTags: null, kept: 1 })
      .where("id", "=", saveId)
      .execute();
    await addTags(library, saveId, JSON.parse(removed.removedTags ?? "[]"));
    await reindex(library, [saveId]);
    return getSave(db, personId, saveId);
  });
}

function findRemoved({ db, personId }: Library, id: number): Promise<SaveRow | undefined> {
  return db
    .selectFrom("saves")
    .selectAll()
    .where("id", "=", id)
    .where("personId", "=", personId)
    .where("removedAt", "is not", null)
    .executeTakeFirst();
}

/** Deletes the removed saves that can no longer be restored. */
export async function pruneSaves(db: Db, now: number): Promise<void> {
  await db
    .deleteFrom("saves")
    .where("removedAt", "<=", now - UNDO_MS)
    .execute();
}

/** Deletes a whole library for good, in many short transactions, so that a large one holds up no other work. */
export async function deleteAllSaves(store: Store, personId: number): Promise<void> {
  for (let deleted = DELETE_BATCH; deleted === DELETE_BATCH; ) {
    deleted = await changeLibrary(store, personId, async ({ db }) => {
      const batch = db.selectFrom("saves").select("id").where("personId", "=", personId).limit(DELETE_BATCH);
      return (await db.deleteFrom("saves").where("id", "in", batch).returning("id").execute()).length;
    });
  }
}
