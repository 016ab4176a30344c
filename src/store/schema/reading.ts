import { sql } from "kysely";
import type { PlatformName } from "../../chat/refs.ts";
import { type AnySchema, partOf, required } from "./columns.ts";

export interface ReadingTables {
  /** A `link` is traded once for a `browser`'s cookie. Only a hash of either is kept. */
  signIns: { hash: string; personId: number; kind: "link" | "browser"; expiresAt: number };
  /** The servers in which a person has asked for the reader. */
  visits: { personId: number; platform: PlatformName; server: string };
  /** The token is kept as it is, so that its owner can copy the link again. */
  publicLinks: { saveId: number; token: string };
}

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
