import type { Selectable } from "kysely";
import type { ChannelRef } from "../chat/refs.ts";
import type { ChannelsTable } from "../store/tables/channels.ts";
import type { Db } from "../store/tables.ts";

export type Channel = Selectable<ChannelsTable>;

export function refOf({ platform, server, ref }: Pick<Channel, "platform" | "server" | "ref">): ChannelRef {
  return { platform, server, id: ref };
}

export function findChannel(db: Db, { platform, server, id }: ChannelRef): Promise<Channel | undefined> {
  return db
    .selectFrom("channels")
    .selectAll()
    .where("platform", "=", platform)
    .where("server", "=", server)
    .where("ref", "=", id)
    .executeTakeFirst();
}

export function ensureChannel(db: Db, { platform, server, id }: ChannelRef): Promise<Channel> {
  return db
    .insertInto("channels")
    .values({ platform, server, ref: id })
    .onConflict((conflict) => conflict.columns(["platform", "server", "ref"]).doUpdateSet({ ref: id }))
    .returningAll()
    .executeTakeFirstOrThrow();
}

export function getChannel(db: Db, id: number): Promise<Channel | undefined> {
  return db.selectFrom("channels").selectAll().where("id", "=", id).executeTakeFirst();
}

/** Its follows and posts go by cascade. Use `deleteChannel` in follows/moves/channels.ts, which also stops their checks. */
export async function deleteChannelRow(db: Db, id: number): Promise<void> {
  await db.deleteFrom("channels").where("id", "=", id).execute();
}
