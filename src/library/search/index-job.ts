import { sql } from "kysely";
import { MAX_KEPT_HTML } from "../../articles/article.ts";
import type { JobType } from "../../jobs/jobs.ts";
import type { Store } from "../../store/store.ts";
import type { Db } from "../../store/tables.ts";
import { createThreadPool } from "../../threads/pool.ts";
import { MINUTE } from "../../time.ts";
import { changeLibrary } from "../library.ts";
import { LONG_TEXT, reindex, reindexStale } from "./reindex.ts";
import type { WordCounts } from "./word-counts.ts";

const pool = createThreadPool<string, WordCounts>({
  script: new URL("./count-worker.js", import.meta.url),
  maxThreads: 1,
  memoryLimitMb: 256,
  timeoutMs: MINUTE,
  timeoutMessage: "counting a save's words took too long",
});

/** Reindexes the `stale` saves: long ones, and those of a change to many at once, such as renaming a tag. */
export function indexJob(store: Store): JobType {
  return {
    name: "index-saves",
    concurrency: 1,
    async due() {
      const people = await store.db
        .selectFrom("saves")
        .select("personId")
        .distinct()
        .where(({ eb, lit }) => eb("stale", "=", lit(1)))
        .execute();
      return people.map(({ personId }) => String(personId));
    },
    async run(key, signal, slot) {
      const personId = Number(key);
      for (let more = true; more && !signal.aborted; ) {
        more = (await changeLibrary(store, personId, reindexStale)) || (await reindexLongSave(store, personId));
        if (slot?.contended()) return;
      }
    },
  };
}

/** Reindexes one long `stale` save, whose words are counted outside the transaction. False when there is none. */
async function reindexLongSave(store: Store, personId: number): Promise<boolean> {
  const save = await nextLongSave(store.db, personId);
  if (!save) return false;
  const words = await pool.run(save.html);
  await changeLibrary(store, personId, async (library) => {
    // Meanwhile the save may have been deleted, given another text, or moved to a linked library.
    const current = await nextLongSave(library.db, personId, save.id);
    if (current?.html === save.html) await reindex(library, [save.id], new Map([[save.id, words]]));
  });
  return true;
}

function nextLongSave(db: Db, personId: number, id?: number): Promise<{ id: number; html: string } | undefined> {
  const stale = db
    .selectFrom("saves")
    .select("id")
    .where("personId", "=", personId)
    .where(({ eb, lit }) => eb("stale", "=", lit(1)))
    .where("bytes", ">", LONG_TEXT)
    .$if(id !== undefined, (query) => query.where("id", "=", id ?? 0))
    .limit(1);
  return db
    .selectFrom("texts")
    .select(["saveId as id", sql<string>`substr(html, 1, ${sql.lit(MAX_KEPT_HTML)})`.as("html")])
    .where("saveId", "in", stale)
    .executeTakeFirst();
}
