import type { Engine } from "../../store.ts";
import { type AnySchema, partOf, required, tableWithId, zero } from "../columns.ts";

export async function createSparesAndInstallations(db: AnySchema, engine: Engine): Promise<void> {
  await tableWithId(db, engine, "spares")
    .addColumn("postId", "bigint", partOf("posts"))
    .addColumn("messageId", "text")
    .addColumn("doubt", "text", required)
    .addColumn("dueAt", "bigint", required)
    .addColumn("attempts", "integer", zero)
    .execute();

  await db.schema
    .createTable("installations")
    .addColumn("team", "text", (column) => column.primaryKey())
    .addColumn("sealed", "text", required)
    .execute();
}
