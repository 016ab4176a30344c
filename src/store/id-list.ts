import { type RawBuilder, sql } from "kysely";
import { isPostgres } from "./engine.ts";
import type { Db } from "./tables.ts";

/** The right side of `in`, for any number of ids. It is one parameter, so the statement's text stays the same. */
export function idList(db: Db, ids: readonly number[]): RawBuilder<number> {
  return isPostgres(db)
    ? sql`(select unnest(${ids}::bigint[]))`
    : sql`(select value from json_each(${JSON.stringify(ids)}))`;
}
