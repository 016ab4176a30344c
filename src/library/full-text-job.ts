import { completeArticle } from "../articles/full-text.ts";
import type { FullTextContext } from "../articles/pages.ts";
import type { JobType } from "../jobs/jobs.ts";
import { accountsOf, ownChannel } from "../people/people.ts";
import type { Db } from "../store/tables.ts";
import { backOff, HOUR, MINUTE } from "../time.ts";
import { changeLibrary } from "./library.ts";
import { getSave, storeText, withText } from "./saves.ts";
import { reindex } from "./search/reindex.ts";

const MAX_FETCHES = 8;

/** Fetches the whole article for each save that has only a teaser. */
export function fullTextJob(context: FullTextContext): JobType {
  return {
    name: "fetch-article",
    concurrency: 4,
    async due(now) {
      const saves = await context.store.db
        .selectFrom("saves")
        .select("id")
        .where("fetchAt", "<=", now)
        .where("removedAt", "is", null)
        .orderBy("fetchAt")
        .limit(100)
        .execute();
      return saves.map(({ id }) => String(id));
    },
    run: (key, signal) => fetchSave(context, Number(key), signal),
  };
}

async function fetchSave(context: FullTextContext, id: number, signal: AbortSignal): Promise<void> {
  const { store } = context;
  const due = await store.db
    .selectFrom("saves")
    .select(["personId", "fetches", "fetchAt"])
    .where("id", "=", id)
    .where("fetchAt", "<=", Date.now())
    .executeTakeFirst();
  const save = due && (await getSave(store.db, due.personId, id));
  if (!due || !save) return;
  const [account = ownChannel(due.personId)] = await accountsOf(store.db, due.personId);
  const result = await completeArticle(context, account, await withText(store.db, save), signal);

  const fetches = due.fetches + (result.kind === "later" ? 0 : 1);
  const retry = result.kind === "failed" && fetches < MAX_FETCHES;
  const fetchAt =
    result.kind === "later" ? result.at : retry ? Date.now() + backOff(fetches, 5 * MINUTE, 8 * HOUR) : null;
  const { title, summary, author, image } = result.article;
  await changeLibrary(store, due.personId, async (library) => {
    // No row matches if, during the fetch, the save was deleted, moved to a linked library or replaced by a feed's
    // copy.
    const unchanged = await library.db
      .updateTable("saves")
      .set({ fetches, fetchAt, title, summary, author, image })
      .where("id", "=", id)
      .where("personId", "=", due.personId)
      .where("fetchAt", "=", due.fetchAt)
      .returning("id")
      .executeTakeFirst();
    if (!unchanged || result.kind !== "complete") return;
    await storeText(library.db, id, result.article);
    await reindex(library, [id]);
  });
}

/** Moves every pending fetch of a save's page earlier by `ms`, after the system clock was set back by that much. */
export async function shiftSaveTimes(db: Db, ms: number): Promise<void> {
  await db
    .updateTable("saves")
    .set((eb) => ({ fetchAt: eb("fetchAt", "-", ms) }))
    .where("fetchAt", "is not", null)
    .execute();
}
