import type { JobType } from "../../jobs/jobs.ts";
import type { Store } from "../../store/store.ts";
import { changeLibrary } from "../library.ts";
import { reindexStale } from "./reindex.ts";

/** Reindexes the saves that a change to many at once, such as renaming a tag, has marked `stale`. */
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
