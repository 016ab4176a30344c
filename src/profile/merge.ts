import { type RawBuilder, sql } from "kysely";
import { ensureChannel, findChannel } from "../channels/channels.ts";
import { startOrStopChecks } from "../feeds/feeds.ts";
import { findDuplicate, type SaveRow, storeText } from "../library/saves.ts";
import { countSaves } from "../library/search/find.ts";
import { reindexStale } from "../library/search/reindex.ts";
import { tagsOf } from "../library/tag-lists.ts";
import { addTags } from "../library/tags.ts";
import { type Library, openLibrary, ownChannel } from "../people/people.ts";
import type { Engine } from "../store/store.ts";
import type { Db } from "../store/tables.ts";

/** Makes one person of two, and gives the id that remains: that of the larger library, which then need not move. */
export async function mergePeople(db: Db, engine: Engine, [a, b]: [number, number], now: number): Promise<number> {
  for (const id of [Math.min(a, b), Math.max(a, b)]) await openLibrary(db, engine, id);
  const [personId, from] = (await countSaves(db, a)) > (await countSaves(db, b)) ? [a, b] : [b, a];
  const library = { db, engine, personId };

  await mergeTwins(library, from);
  await db.updateTable("saves").set({ personId, stale: 1 }).where("personId", "=", from).execute();
  for (const table of ["tags", "accounts", "mails", "signIns"] as const) {
    await db.updateTable(table).set({ personId }).where("personId", "=", from).execute();
  }
  for (const visit of await db.selectFrom("visits").selectAll().where("personId", "=", from).execute()) {
    await db
      .insertInto("visits")
      .values({ ...visit, personId })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  }
  await moveFollows(db, from, personId, now);
  const mail = await db
    .deleteFrom("people")
    .where("id", "=", from)
    .returning(["email", "weeklyAt"])
    .executeTakeFirstOrThrow();
  await db.updateTable("people").set(mail).where("id", "=", personId).where("email", "is", null).execute();
  await reindexStale(library);
  return personId;
}

async function mergeTwins(library: Library, from: number): Promise<void> {
  const { db, personId } = library;
  const shares = (column: string): RawBuilder<boolean> =>
    sql`exists (select 1 from saves own where own."personId" = ${personId} and own.${sql.id(column)} = saves.${sql.id(column)})`;
  const suspects = await db
    .selectFrom("saves")
    .selectAll()
    .where("personId", "=", from)
    .where("removedAt", "is", null)
    .where(({ or }) => or([shares("linkHash"), shares("entryId")]))
    .execute();
  for (const save of suspects) {
    const twin = await findDuplicate(db, personId, save);
    if (twin) await (twin.bare && !save.bare ? absorb(library, save, twin) : absorb(library, twin, save));
  }
}

/** One save of two, with the tags and reactions of both and the longer text. */
async function absorb(library: Library, stays: SaveRow, goes: SaveRow): Promise<void> {
  const { db } = library;
  await addTags(library, stays.id, (await tagsOf(db, [goes.id])).get(goes.id) ?? []);
  await db.updateTable("reactions").set({ saveId: stays.id }).where("saveId", "=", goes.id).execute();
  // A save has one public link at most.
  await db
    .updateTable("publicLinks")
    .set({ saveId: stays.id })
    .where("saveId", "=", goes.id)
    .where(({ not, exists }) =>
      not(exists(db.selectFrom("publicLinks").select("token").where("saveId", "=", stays.id))),
    )
    .execute();
  const longer = await db
    .selectFrom("texts")
    .select(["html", "base"])
    .where("saveId", "in", [stays.id, goes.id])
    .orderBy(sql`length(html)`, "desc")
    .executeTakeFirst();
  if (longer) await storeText(db, stays.id, longer);
  await db
    .updateTable("saves")
    .set({
      kept: stays.kept || goes.kept,
      unread: stays.unread && goes.unread,
      savedAt: Math.min(stays.savedAt, goes.savedAt),
      stale: 1,
    })
    .where("id", "=", stays.id)
    .execute();
  await db.deleteFrom("saves").where("id", "=", goes.id).execute();
}

async function moveFollows(db: Db, from: number, to: number, now: number): Promise<void> {
  const old = await findChannel(db, ownChannel(from));
  if (!old) return;
  const { id: channelId } = await ensureChannel(db, ownChannel(to));
  await db
    .updateTable("follows")
    .set({ channelId })
    .where("channelId", "=", old.id)
    .where("feedId", "not in", db.selectFrom("follows").select("feedId").where("channelId", "=", channelId))
    .execute();
  await deleteOwnChannel(db, from, now);
}

/** Ends the follows that a person has for themselves on the web. */
export async function deleteOwnChannel(db: Db, personId: number, now: number): Promise<void> {
  const channel = await findChannel(db, ownChannel(personId));
  if (!channel) return;
  const follows = await db.deleteFrom("follows").where("channelId", "=", channel.id).returning("feedId").execute();
  await db.deleteFrom("channels").where("id", "=", channel.id).execute();
  const feedIds = follows.map(({ feedId }) => feedId);
  await startOrStopChecks(db, feedIds, now);
}
