import type { Store } from "../../store/store.ts";
import { changeLibrary, type Library } from "../library.ts";
import { reindex, reindexStale } from "../search/reindex.ts";
import { tagKey } from "./names.ts";

/** The caller must call `reindex` for the save afterwards. */
export async function addTags({ db, personId }: Library, saveId: number, names: readonly string[]): Promise<void> {
  if (names.length === 0) return;
  await db
    .insertInto("tags")
    .values(names.map((name) => ({ saveId, personId, name, key: tagKey(name) })))
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}

/** Replaces a save's tags with those from `parseTags`. False when the person has no such save. */
export async function setTags(library: Library, saveId: number, names: readonly string[]): Promise<boolean> {
  const { db, personId } = library;
  const own = await db
    .updateTable("saves")
    .set({ kept: 1 })
    .where("id", "=", saveId)
    .where("personId", "=", personId)
    .where("removedAt", "is", null)
    .returning("id")
    .executeTakeFirst();
  if (!own) return false;
  await db.deleteFrom("tags").where("saveId", "=", saveId).execute();
  await addTags(library, saveId, names);
  await reindex(library, [saveId]);
  return true;
}

/** Renames a tag on every save, merging it with any that has the new name. Null deletes it; the saves stay. */
export function replaceTag(store: Store, personId: number, key: string, name: string | null): Promise<void> {
  return changeLibrary(store, personId, async (library) => {
    const { db } = library;
    if (name !== null && tagKey(name) === key) return;
    const tagged = db.selectFrom("tags").select("saveId").where("personId", "=", personId).where("key", "=", key);
    await db.updateTable("saves").set({ stale: 1 }).where("id", "in", tagged).execute();
    if (name !== null) {
      await db
        .insertInto("tags")
        .columns(["saveId", "personId", "key", "name"])
        .expression(tagged.select(({ val }) => ["personId", val(tagKey(name)).as("key"), val(name).as("name")]))
        .onConflict((conflict) => conflict.doNothing())
        .execute();
    }
    await db.deleteFrom("tags").where("personId", "=", personId).where("key", "=", key).execute();
    await reindexStale(library);
  });
}
