// Moves posts to another follow or channel, when feeds or channels are merged or an unfollow is undone.
import { sql } from "kysely";
import { inBatches } from "../store/store.ts";
import type { Db } from "../store/tables.ts";
import { dropRepeatedArticles } from "./transitions.ts";

export async function reassignFollow(db: Db, fromId: number, toId: number): Promise<void> {
  await db.updateTable("posts").set({ followId: toId }).where("followId", "=", fromId).execute();
}

/** Gives a restored follow its posts of these entries that were `sending` when it was removed. */
export async function adoptPosts(
  db: Db,
  { id, channelId }: { id: number; channelId: number },
  entryIds: readonly number[],
): Promise<void> {
  for (const batch of inBatches(entryIds)) {
    await db
      .updateTable("posts")
      .set({ followId: id })
      .where((is) => is.and({ channelId, kind: "auto" }))
      .where("entryId", "in", batch)
      .where("followId", "is", null)
      .execute();
  }
}

/** Gives a restored follow an `update` post that outlasted its removal. False if the post was deleted with it. */
export async function adoptUpdate(
  db: Db,
  { id, channelId }: { id: number; channelId: number },
  entryId: number,
  queuedAt: number,
): Promise<boolean> {
  const update = db.updateTable("posts").where((is) => is.and({ channelId, entryId, queuedAt, kind: "update" }));
  return (await update.set({ followId: id }).executeTakeFirst()).numUpdatedRows > 0n;
}

/** Moves all posts of a channel to another, where each entry is still sent at most once. */
export async function reassignChannel(db: Db, fromId: number, toId: number): Promise<void> {
  // Of two `auto` posts of one entry, the one that has come further stays `auto`. The other is deleted if it is
  // queued. Otherwise it becomes `merged`, which keeps its message's buttons working and is never sent again.
  const progress = (table: string) =>
    sql<number>`case ${sql.ref(`${table}.state`)} when 'sent' then 3 when 'sending' then 2 when 'queued' then 1 else 0 end`;
  for (const [channelId, otherId, comparison] of [
    [fromId, toId, sql`>=`],
    [toId, fromId, sql`>`],
  ] as const) {
    const isBehind = sql<boolean>`"channelId" = ${channelId} and kind = 'auto' and exists (
      select 1 from posts other where other."entryId" = posts."entryId" and other."channelId" = ${otherId}
        and other.kind = 'auto' and ${progress("other")} ${comparison} ${progress("posts")})`;
    await db.deleteFrom("posts").where(isBehind).where("state", "=", "queued").execute();
    await db.updateTable("posts").set({ kind: "merged" }).where(isBehind).execute();
  }
  await db.updateTable("posts").set({ channelId: toId }).where("channelId", "=", fromId).execute();
  await db.updateTable("heldReactions").set({ channelId: toId }).where("channelId", "=", fromId).execute();

  const queued = db.selectFrom("posts").select(["channelId", "article"]).where("channelId", "=", toId);
  await dropRepeatedArticles(db, await queued.where("dueAt", "is not", null).execute());
}
