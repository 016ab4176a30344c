import { sql } from "kysely";
import { completeArticle } from "../articles/full-text.ts";
import type { FullTextContext } from "../articles/pages.ts";
import type { JobKey, JobType } from "../jobs/jobs.ts";
import { accountsOf, ownChannel } from "../people/people.ts";
import type { Db } from "../store/tables.ts";
import { backOff, HOUR, MINUTE } from "../time.ts";
import { changeLibrary } from "./library.ts";
import { exceededLimit } from "./quota.ts";
import { getSave, storeText, withText } from "./saves.ts";
import { reindex } from "./search/reindex.ts";

const MAX_FETCHES = 8;
const DUE_PER_PERSON = 20;

/** Fetches the whole article for each save that has only a teaser. */
export function fullTextJob(context: FullTextContext): JobType<JobKey> {
  return {
    name: "fetch-article",
    concurrency: 4,
    // One person's slow sites can then fill only some of the slots.
    reserve: 8,
    async due(now) {
      const { rows } = await sql<{ id: number; personId: number }>`
        select id, "personId" from (
          select id, "personId", "fetchAt", row_number() over (partition by "personId" order by "fetchAt") as turn
          from saves where "fetchAt" <= ${now} and "removedAt" is null
        ) as due where turn <= ${DUE_PER_PERSON} order by turn, "fetchAt" limit 100`.execute(context.store.db);
      return rows.map(({ id, personId }) => ({ key: String(id), group: String(personId) }));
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
    if (!(await exceededLimit(library, { saves: 0, html: result.article.html }, context.settings)))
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
