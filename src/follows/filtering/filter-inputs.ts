import { sql } from "kysely";
import { type FilterInput, filterInputOf, MAX_HTML } from "../../options/filter/input.ts";
import type { Db } from "../../store/tables.ts";

/** Stored entries as filters see them, in the order of `ids`. One that was deleted meanwhile has no text. */
export async function loadFilterInputs(db: Db, ids: readonly number[]): Promise<FilterInput[]> {
  if (ids.length === 0) return [];
  const rows = await db
    .selectFrom("entries")
    .leftJoin("bodies", "bodies.entryId", "entries.id")
    .select(["id", "title", "link", "author", "summary", "categories"])
    .select(sql<string>`coalesce(substr(html, 1, ${sql.lit(MAX_HTML)}), '')`.as("html"))
    .where("id", "in", ids)
    .execute();
  return ids.map((id) => {
    const row = rows.find((one) => one.id === id);
    const categories = JSON.parse(row?.categories ?? "[]") as string[];
    return filterInputOf({ title: null, link: null, author: null, summary: null, html: "", ...row, categories });
  });
}
