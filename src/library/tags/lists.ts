import { sql } from "kysely";
import type { PlatformName } from "../../chat/refs.ts";
import { PLATFORM_TRAITS } from "../../chat/traits.ts";
import type { Db } from "../../store/tables.ts";
import { emojify } from "../../text/emoji-names.ts";
import { tagKey } from "./names.ts";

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
  const own = sql`from tags where "personId" = ${personId}`;
  // A loose index scan, from one distinct key to the next, is twice as fast as GROUP BY.
  const keys =
    key === undefined
      ? sql`select min(key) ${own} union all
          select (select min(key) ${own} and key > used.key) from used where used.key is not null`
      : sql`select min(key) ${own} and key = ${key}`;
  const { rows } = await sql<Tag>`
    with recursive used (key) as (${keys})
    select key, (select min(name) ${own} and key = used.key) as name, (select count(*) ${own} and key = used.key) as count
    from used where key is not null`.execute(db);
  return rows.sort((a, b) => b.count - a.count || (a.name < b.name ? -1 : 1));
}

/** The tag that was typed, with or without a leading `#`. Where emoji come as names, 🚀 also finds a tag that was stored as `:rocket:`. */
export async function findTag(
  db: Db,
  personId: number,
  typed: string,
  platform: PlatformName,
): Promise<Tag | undefined> {
  const key = tagKey(typed);
  const [tag] = await listTags(db, personId, key);
  if (tag) return tag;
  const { namesEmoji } = PLATFORM_TRAITS[platform];
  const looseKey = (name: string): string => tagKey((namesEmoji ? emojify(name) : name).replace(/^#/, ""));
  return (await listTags(db, personId)).find(({ name }) => looseKey(name) === looseKey(typed));
}
