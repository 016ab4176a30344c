// The database of the reader's benchmark. Its rows are made by the engine itself, which takes seconds and not minutes.
import { sql } from "kysely";
import { TERMINAL_CHANNEL } from "../src/chat/refs.ts";
import { importFeeds } from "../src/follows/import.ts";
import { ensurePerson } from "../src/people/people.ts";
import { createSignInLink } from "../src/profile/sign-ins.ts";
import type { Store } from "../src/store/store.ts";
import { DAY, MINUTE } from "../src/time.ts";
import { MAX_MARKS } from "../src/unread/marking/compact.ts";

const SENTENCE = "An <em>index</em> makes reading quick, and each write pays for it in turn. ";
const SECTION = `<h2>A part</h2><p>${SENTENCE.repeat(8)}<a href="/more">More</a></p><pre><code>select 1;</code></pre>`;
const HTML = SECTION.repeat(7);
const SUMMARY = "What an index costs the writer of each row. ".repeat(5);

/**
 * `caughtUp` has five unread entries in each feed, as has `searcher`, who is apart because of the limit on a person's
 * requests. `picky` has read only the newest, singly, and the others nothing.
 */
export type Person = "caughtUp" | "searcher" | "away" | "picky" | "skimmer";

/** Gives every follow a filter. It hides the entries with an odd number. */
export async function addFilters(store: Store): Promise<void> {
  const options = JSON.stringify({ exclude: "sponsored, /Article \\d*[13579]\\b/" });
  await store.write((db) => db.updateTable("follows").set({ options }).execute());
}

/** Stores the feeds, none of them due for a check, and their entries. Returns a sign-in link for each person. */
export async function fill(
  store: Store,
  { entries, feeds, publicUrl, now }: { entries: number; feeds: number; publicUrl: string; now: number },
): Promise<Record<Person, string>> {
  const list = Array.from({ length: feeds }, (_, i) => ({ url: `${publicUrl}/${i}`, title: `Feed ${i}` }));
  await importFeeds(store, { channel: TERMINAL_CHANNEL, feeds: list, spreadMs: 0 });
  const n = (value: number) => sql.lit(Math.floor(value));
  const lastUnread = entries - Math.min(MAX_MARKS, entries / 2);

  return store.write(async (db) => {
    await db
      .updateTable("feeds")
      .set({ nextCheckAt: now + DAY, checkedAt: now, primed: 1 })
      .execute();
    const at = sql`${n(now)} - (${n(entries)} - n) * ${n(MINUTE)}`;
    await sql`with recursive numbers (n) as (select cast(1 as bigint) union all select n + 1 from numbers where n < ${n(entries)})
      insert into entries ("feedId", title, summary, link, published, "sortAt", "seenAt")
      select 1 + n % ${n(feeds)}, 'Article ' || n, ${SUMMARY}, 'https://example.com/' || n, ${at}, ${at}, ${at} from numbers`.execute(
      db,
    );
    // A body is looked up by its key alone, so only the entries on the pages that are timed get their 5 KB.
    for (const last of [entries, entries / 2, lastUnread]) {
      await sql`insert into bodies ("entryId", html, "storedAt") select id, ${HTML}, ${n(now)} from entries
        where id between ${n(last - 100)} and ${n(last)} on conflict do nothing`.execute(db);
    }

    async function addPerson(id: Person, readThrough: number, readAbove = entries): Promise<string> {
      const personId = await ensurePerson(db, { platform: "terminal", server: "", id }, now);
      await sql`insert into watermarks ("personId", "feedId", "readThrough")
        select ${n(personId)}, id, ${n(readThrough)} from feeds`.execute(db);
      await sql`insert into marks ("personId", "feedId", "entryId", read)
        select ${n(personId)}, "feedId", id, 1 from entries where id > ${n(readAbove)}`.execute(db);
      return createSignInLink(db, personId, publicUrl, Date.now());
    }
    return {
      caughtUp: await addPerson("caughtUp", entries - 5 * feeds),
      searcher: await addPerson("searcher", entries - 5 * feeds),
      away: await addPerson("away", 0),
      skimmer: await addPerson("skimmer", 0),
      picky: await addPerson("picky", 0, lastUnread),
    };
  });
}
