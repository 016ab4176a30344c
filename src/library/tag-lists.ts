import type { Db } from "../store/tables.ts";

export interface Tag {
  key: string;
  name: string;
  count: number;
}

export async function tagsOf(db: Db, saveIds: readonly number[]): Promise<Map<number, string[]>> {
  const rows = await db.selectFrom("tags").select(["saveId", "name"]).where("saveId", "in", saveIds).execute();
  const tags = new Map<number, string[]>();
  for (const { saveId, name } of rows) tags.set(saveId, [...(tags.get(saveId) ?? []), name].sort());
  return tags;
}

/** The most used first. With `key`, only that one. */
export async function listTags(db: Db, personId: number, key?: string): Promise<Tag[]> {
  const tags = await db
    .selectFrom("tags")
    .select(({ fn }) => ["key", "name", fn.countAll<number>().as("count")])
    .where("personId", "=", personId)
    .$if(key !== undefined, (query) => query.where("key", "=", key ?? ""))
    .groupBy(["key", "name"])
    .execute();
  return tags.sort((a, b) => b.count - a.count || (a.name < b.name ? -1 : 1));
}
