import { type RawBuilder, sql } from "kysely";
import { mergeSecrets } from "../text/url/feed-secrets.ts";
import type { Library } from "./library.ts";
import { findDuplicate, type SaveRow, storeText } from "./saves.ts";
import { reindexStale } from "./search/reindex.ts";
import { formatSecrets, parseSecrets } from "./secrets.ts";
import { tagsOf } from "./tags/lists.ts";
import { addTags } from "./tags/tags.ts";

/** Moves every save and tag of another person, whose lock the caller holds too, into `library`. */
export async function reassignSaves(library: Library, fromPersonId: number): Promise<void> {
  const { db, personId } = library;
  await mergeDuplicates(library, fromPersonId);
  await db.updateTable("saves").set({ personId, stale: 1 }).where("personId", "=", fromPersonId).execute();
  await db.updateTable("tags").set({ personId }).where("personId", "=", fromPersonId).execute();
  await reindexStale(library);
}

async function mergeDuplicates(library: Library, fromPersonId: number): Promise<void> {
  const { db, personId } = library;
  const hasSame = (column: string): RawBuilder<boolean> =>
    sql`exists (select 1 from saves own where own."personId" = ${personId} and own.${sql.id(column)} = saves.${sql.id(column)})`;
  const candidates = await db
    .selectFrom("saves")
    .selectAll()
    .where("personId", "=", fromPersonId)
    .where("removedAt", "is", null)
    .where(({ or }) => or([hasSame("linkHash"), hasSame("entryId")]))
    .execute();
  for (const save of candidates) {
    const duplicate = await findDuplicate(db, personId, save);
    if (duplicate)
      await (duplicate.bare && !save.bare
        ? mergeSaves(library, save, duplicate)
        : mergeSaves(library, duplicate, save));
  }
}

/** Deletes `source`, after giving `target` its tags, reactions and public link, and its text if that is longer. */
async function mergeSaves(library: Library, target: SaveRow, source: SaveRow): Promise<void> {
  const { db } = library;
  await addTags(library, target.id, (await tagsOf(db, [source.id])).get(source.id) ?? []);
  await db.updateTable("reactions").set({ saveId: target.id }).where("saveId", "=", source.id).execute();
  // A save has one public link at most, so where both have one, that of `source` ends.
  await db
    .updateTable("publicLinks")
    .set({ saveId: target.id })
    .where("saveId", "=", source.id)
    .where(({ not, exists }) =>
      not(exists(db.selectFrom("publicLinks").select("token").where("saveId", "=", target.id))),
    )
    .execute();
  const longer = await db
    .selectFrom("texts")
    .select(["html", "base"])
    .where("saveId", "in", [target.id, source.id])
    .orderBy(sql`length(html)`, "desc")
    .executeTakeFirst();
  if (longer) await storeText(db, target.id, longer);
  await db
    .updateTable("saves")
    .set({
      kept: target.kept || source.kept,
      unread: target.unread && source.unread,
      savedAt: Math.min(target.savedAt, source.savedAt),
      secrets: formatSecrets(mergeSecrets(parseSecrets(target.secrets), parseSecrets(source.secrets))),
      stale: 1,
    })
    .where("id", "=", target.id)
    .execute();
  await db.deleteFrom("saves").where("id", "=", source.id).execute();
}
