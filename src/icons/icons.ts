import { lockRows } from "../store/locks.ts";
import type { Db } from "../store/tables.ts";
import { DAY } from "../time.ts";
import type { Icon } from "./find.ts";

const FRESH_MS = { found: 30 * DAY, missing: DAY };
/** An icon is renewed only when somebody looks at it, so one this old is no longer in use. */
const KEPT_MS = 90 * DAY;

export interface StoredIcon {
  /** Null when the site has none. */
  icon: Icon | null;
  stale: boolean;
}

/** Null when the feed's icon has not been looked for yet. */
export async function readIcon(db: Db, feedId: number, now: number): Promise<StoredIcon | null> {
  const row = await db.selectFrom("icons").selectAll().where("feedId", "=", feedId).executeTakeFirst();
  if (!row) return null;
  const icon = row.type && row.base64 ? { type: row.type, bytes: Buffer.from(row.base64, "base64") } : null;
  // The clock may have been set back.
  return { icon, stale: Math.abs(now - row.fetchedAt) > FRESH_MS[icon ? "found" : "missing"] };
}

/** A search that found nothing leaves the earlier icon in place, since the site may only be down. */
export async function storeIcon(db: Db, feedId: number, icon: Icon | null, now: number): Promise<void> {
  await lockRows(db, "feeds", [feedId]);
  if (!(await db.selectFrom("feeds").select("id").where("id", "=", feedId).executeTakeFirst())) return;
  const columns = { fetchedAt: now, ...(icon && { type: icon.type, base64: icon.bytes.toString("base64") }) };
  await db
    .insertInto("icons")
    .values({ feedId, ...columns })
    .onConflict((conflict) => conflict.column("feedId").doUpdateSet(columns))
    .execute();
}

export async function pruneIcons(db: Db, now: number): Promise<void> {
  await db
    .deleteFrom("icons")
    .where("fetchedAt", "<", now - KEPT_MS)
    .execute();
}
