import { sql } from "kysely";
import { type AnySchema, partOf, required } from "../columns.ts";

export async function createReadingTables(db: AnySchema): Promise<void> {
  await db.schema
    .createTable("signIns")
    .addColumn("hash", "text", (column) => column.primaryKey())
    .addColumn("personId", "bigint", partOf("people"))
    .addColumn("kind", "text", required)
    .addColumn("expiresAt", "bigint", required)
    .execute();
  await sql`create index sign_ins_of_person on "signIns" ("personId")`.execute(db);
  await sql`create index people_by_email on people (email) where email is not null`.execute(db);

  await db.schema
    .createTable("visits")
    .addColumn("personId", "bigint", partOf("people"))
    .addColumn("platform", "text", required)
    .addColumn("server", "text", required)
    .addPrimaryKeyConstraint("visits_once", ["personId", "platform", "server"])
    .execute();

  await db.schema
    .createTable("publicLinks")
    .addColumn("saveId", "bigint", (column) => partOf("saves")(column).primaryKey())
    .addColumn("token", "text", (column) => column.notNull().unique())
    .execute();
}
