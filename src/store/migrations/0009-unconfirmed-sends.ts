import type { Engine } from "../store.ts";
import { type AnySchema, partOf, required, tableWithId, zero } from "./columns.ts";

export async function trackUnconfirmedSends(db: AnySchema, engine: Engine): Promise<void> {
  await db.schema.alterTable("posts").addColumn("triedAt", "bigint").execute();
  await db.schema.alterTable("posts").addColumn("fault", "text").execute();
  await db.schema.alterTable("channels").addColumn("lostSends", "integer", zero).execute();
  await db.schema.alterTable("spares").addColumn("searches", "integer", zero).execute();
  await db.schema.alterTable("spares").addColumn("isList", "integer", zero).execute();
  await tableWithId(db, engine, "heldReactions")
    .addColumn("channelId", "bigint", partOf("channels"))
    .addColumn("messageId", "text", required)
    .addColumn("accountServer", "text", required)
    .addColumn("accountRef", "text", required)
    .addColumn("emoji", "text", required)
    .execute();
}
