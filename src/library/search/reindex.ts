import { sql } from "kysely";
import { titleOf } from "../../text/title.ts";
import type { Library } from "../library.ts";
import { tagsOf } from "../tags/lists.ts";
import { INDEXES, UNREAD_OFFSET } from "./engines.ts";
import { termsOf } from "./terms.ts";
import { countWords, type WordCounts } from "./word-counts.ts";

/** Few enough that their transaction holds up no command. */
const BATCH = 25;
/** The words of a save with more bytes of HTML than this are counted on a worker thread, by the index job. */
export const LONG_TEXT = 50_000;

/**
 * Brings the index up to date with these saves. A long one gets only the start of its text indexed and stays `stale`,
 * unless `counted` has its words.
 */
export async function reindex(
  { db, engine, personId }: Library,
  saveIds: readonly number[],
  counted?: ReadonlyMap<number, WordCounts>,
): Promise<void> {
  if (saveIds.length === 0) return;
  const tags = await tagsOf(db, saveIds);
  const saves = await db
    .selectFrom("saves")
    .leftJoin("texts", "texts.saveId", "saves.id")
    .select(["id", "title", "link", "summary", "source", "author", "unread", "bytes"])
    .select(sql<string | null>`substr(html, 1, ${sql.lit(LONG_TEXT)})`.as("html"))
    .where("id", "in", saveIds)
    .where("removedAt", "is", null)
    .orderBy("unread")
    .orderBy("id")
    .execute();
  await db.updateTable("saves").set({ stale: 0 }).where("id", "in", saveIds).execute();
  const partial = saves.filter(({ id, bytes }) => bytes > LONG_TEXT && !counted?.has(id)).map(({ id }) => id);
  if (partial.length > 0) await db.updateTable("saves").set({ stale: 1 }).where("id", "in", partial).execute();
  await INDEXES[engine].remove(db, saveIds);
  // FTS5 writes a single segment, which is faster, if rowids ascend and no other write comes between the inserts.
  for (const save of saves) {
    const terms = termsOf(personId, {
      title: titleOf(save),
      tags: tags.get(save.id) ?? [],
      about: [save.source, save.author, save.summary].join("\n"),
      uses: counted?.get(save.id) ?? countWords(save.html ?? ""),
    });
    await INDEXES[engine].add(db, personId, save.id + save.unread * UNREAD_OFFSET, terms);
  }
}

/** Reindexes one batch of the person's `stale` saves that are not long, and says whether more may be waiting. */
export async function reindexStale(library: Library): Promise<boolean> {
  const stale = await library.db
    .selectFrom("saves")
    .select("id")
    .where("personId", "=", library.personId)
    .where(({ eb, lit }) => eb("stale", "=", lit(1)))
    // The addition keeps SQLite on the index `saves_stale`, instead of `saves_sizes`.
    .where(sql`bytes + 0`, "<=", LONG_TEXT)
    .orderBy("id", "desc")
    .limit(BATCH)
    .execute();
  await reindex(
    library,
    stale.map(({ id }) => id),
  );
  return stale.length === BATCH;
}
