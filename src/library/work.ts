import type { Core } from "../core.ts";
import type { Work } from "../jobs/jobs.ts";
import type { Mailer } from "../mail/mailer.ts";
import { sendWork } from "../mail/send-job.ts";
import { changeLibrary } from "../people/people.ts";
import { weeklyWork } from "../profile/weekly-mail.ts";
import type { Store } from "../store/store.ts";
import type { Db } from "../store/tables.ts";
import { DAY } from "../time.ts";
import { fetchWork } from "./full-text-job.ts";
import { reindexSome } from "./search/reindex.ts";

export function libraryWorks(core: Core, mailer: Mailer | null): Work[] {
  const mail = mailer ? [weeklyWork(core.store, core.settings.SLACK_COMMAND_PREFIX), sendWork(core, mailer)] : [];
  return [indexWork(core.store), fetchWork(core), ...mail];
}

export function indexWork(store: Store): Work {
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
    async run(key, signal) {
      for (let more = true; more && !signal.aborted; ) more = await changeLibrary(store, Number(key), reindexSome);
    },
  };
}

/** Deletes what has served its time: codes, removed saves, fetched pages and the records of sent mail. */
export async function pruneLibrary(db: Db, now: number): Promise<void> {
  const yesterday = now - DAY;
  await db.deleteFrom("codes").where("expiresAt", "<=", now).execute();
  await db.deleteFrom("pages").where("expiresAt", "<=", now).execute();
  await db.deleteFrom("saves").where("removedAt", "<=", yesterday).execute();
  await db.deleteFrom("mails").where("dueAt", "is", null).where("queuedAt", "<=", yesterday).execute();
}
