import type { Core } from "../../core.ts";
import type { JobType } from "../../jobs/jobs.ts";
import type { Mailer } from "../../mail/mailer.ts";
import { sendMailJob } from "../../mail/send-job.ts";
import { changeLibrary } from "../../people/people.ts";
import { weeklyMailJob } from "../../profile/weekly-mail-job.ts";
import type { Store } from "../../store/store.ts";
import type { Db } from "../../store/tables.ts";
import { DAY } from "../../time.ts";
import { fullTextJob } from "../full-text-job.ts";
import { reindexStale } from "./reindex.ts";

export function libraryJobs(core: Core, mailer: Mailer | null): JobType[] {
  const mail = mailer ? [weeklyMailJob(core.store, core.settings.SLACK_COMMAND_PREFIX), sendMailJob(core, mailer)] : [];
  return [indexJob(core.store), fullTextJob(core), ...mail];
}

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
    async run(key, signal) {
      for (let more = true; more && !signal.aborted; ) more = await changeLibrary(store, Number(key), reindexStale);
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
