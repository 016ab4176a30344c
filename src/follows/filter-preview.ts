import { setImmediate } from "node:timers/promises";
import { sql } from "kysely";
import { articleKeyOf, parseIdentity } from "../feeds/entries/identity.ts";
import { compileFilter } from "../options/filter/filter.ts";
import { filterInputOf, MAX_HTML } from "../options/filter/input.ts";
import type { FollowOptions } from "../options/options.ts";
import type { Db } from "../store/tables.ts";
import { titleOf } from "../text/title.ts";

/** How many of a feed's entries are tried at most. */
export const PREVIEW_SIZE = 500;
const PAGE = 25;

export interface PreviewedEntry {
  entryId: number;
  article: string | null;
  headline: string;
  passes: boolean;
  pings: boolean;
}

/** What these options make of the entries that a feed lists now, newest first. */
export async function* previewFilter(db: Db, feedId: number, options: FollowOptions): AsyncGenerator<PreviewedEntry> {
  const filter = await compileFilter(options);
  for (let offset = 0; offset < PREVIEW_SIZE; offset += PAGE) {
    const rows = await db
      .selectFrom("entries")
      .leftJoin("bodies", "bodies.entryId", "entries.id")
      .select(["id", "identity", "title", "link", "author", "summary", "categories"])
      .select(sql<string>`coalesce(substr(html, 1, ${sql.lit(MAX_HTML)}), '')`.as("html"))
      .where("feedId", "=", feedId)
      .where("goneAt", "is", null)
      .orderBy("sortAt", "desc")
      .orderBy("id", "desc")
      .limit(PAGE)
      .offset(offset)
      .execute();
    for (const row of rows) {
      const subject = filterInputOf({ ...row, categories: JSON.parse(row.categories ?? "[]") as string[] });
      const passes = filter.passes(subject);
      yield {
        entryId: row.id,
        article: articleKeyOf(parseIdentity(row.identity ?? "")),
        headline: titleOf(row),
        passes,
        pings: passes && filter.pings(subject),
      };
    }
    if (rows.length < PAGE) return;
    await setImmediate();
  }
}

export async function newestPassing(
  db: Db,
  feedId: number,
  options: FollowOptions,
): Promise<Pick<PreviewedEntry, "entryId" | "article"> | null> {
  for await (const { entryId, article, passes } of previewFilter(db, feedId, options)) {
    if (passes) return { entryId, article };
  }
  return null;
}
