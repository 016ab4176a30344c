// Moves posts to another follow or channel, when feeds or channels are merged or an unfollow is undone.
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

/** Moves all posts of a channel to another, where each entry is still sent at most once. */
export async function reassignChannel(db: Db, fromId: number, toId: number): Promise<void> {
  const autoPostsIn = (channelId: number) => db.selectFrom("posts").where((is) => is.and({ channelId, kind: "auto" }));
  for (const [channelId, otherId] of [
    [fromId, toId],
    [toId, fromId],
  ] as const) {
    await db
      .deleteFrom("posts")
      .where((is) => is.and({ channelId, kind: "auto", state: "queued" }))
      .where("entryId", "in", autoPostsIn(otherId).select("entryId"))
      .execute();
  }
  // Where both channels have a message for an entry, both posts stay for their buttons. Only one may be `auto`.
  const moving = db.updateTable("posts").where("channelId", "=", fromId);
  const repeated = moving.where("kind", "=", "auto").where("entryId", "in", autoPostsIn(toId).select("entryId"));
  await repeated.set({ kind: "merged" }).execute();
  await moving.set({ channelId: toId }).execute();

  const queued = await autoPostsIn(toId).select("article").where("state", "=", "queued").execute();
  await dropRepeatedArticles(
    db,
    queued.map(({ article }) => article),
  );
}
