import { eachBlock } from "../../text/plain-text.ts";
import { titleOf } from "../../text/title.ts";
import type { Library } from "../library.ts";
import { tagsOf } from "../tag-lists.ts";
import { INDEXES, UNREAD_OFFSET } from "./engines.ts";
import { termsOf } from "./terms.ts";

/** Few enough that their transaction holds up no command. */
const BATCH = 25;
/** The most characters of a save's text that are indexed. */
const MAX_TEXT = 500_000;

/** Brings the index up to date with these saves. */
export async function reindex({ db, engine, personId }: Library, saveIds: readonly number[]): Promise<void> {
  if (saveIds.length === 0) return;
  const tags = await tagsOf(db, saveIds);
  const saves = await db
    .selectFrom("saves")
    .leftJoin("texts", "texts.saveId", "saves.id")
    .select(["id", "title", "link", "summary", "source", "author", "unread", "html"])
    .where("id", "in", saveIds)
    .where("removedAt", "is", null)
    .orderBy("unread")
    .orderBy("id")
    .execute();
  await db.updateTable("saves").set({ stale: 0 }).where("id", "in", saveIds).execute();
  await INDEXES[engine].remove(db, saveIds);
  // FTS5 writes a single segment, which is faster, if rowids ascend and no other write comes between the inserts.
  for (const save of saves) {
    const terms = termsOf(personId, {
      title: titleOf(save),
      tags: tags.get(save.id) ?? [],
      about: [save.source, save.author, save.summary].join("\n"),
      text: searchedText(save.html ?? ""),
    });
    await INDEXES[engine].add(db, personId, save.id + save.unread * UNREAD_OFFSET, terms);
  }
}

/** Reads no further than it must: a feed may give an entry tens of megabytes. */
function searchedText(html: string): string {
  let text = "";
  eachBlock(
    html,
    MAX_TEXT,
    () => false,
    (block) => {
      text += `${block.text}\n`;
      return text.length >= MAX_TEXT;
    },
  );
  return text.slice(0, MAX_TEXT);
}

/** Reindexes one batch of the person's `stale` saves, and says whether more may be waiting. */
export async function reindexStale(library: Library): Promise<boolean> {
  const stale = await library.db
    .selectFrom("saves")
    .select("id")
    .where("personId", "=", library.personId)
    .where(({ eb, lit }) => eb("stale", "=", lit(1)))
    .orderBy("id", "desc")
    .limit(BATCH)
    .execute();
  await reindex(
    library,
    stale.map(({ id }) => id),
  );
  return stale.length === BATCH;
}
