import { sql } from "kysely";
import { type AnySchema, partOf, required } from "./columns.ts";

/** People's identities at sign-in providers, and the OAuth states that have been used. */
export async function createIdentities(db: AnySchema): Promise<void> {
  await db.schema
    .createTable("identities")
    .addColumn("issuer", "text", required)
    .addColumn("subject", "text", required)
    .addColumn("personId", "bigint", partOf("people"))
    .addColumn("name", "text", required)
    .addColumn("createdAt", "bigint", required)
    .addPrimaryKeyConstraint("identities_once", ["issuer", "subject"])
    .execute();
  await sql`create index identities_of_person on identities ("personId")`.execute(db);

  await db.schema
    .createTable("usedStates")
    .addColumn("hash", "text", (column) => column.primaryKey())
    .addColumn("expiresAt", "bigint", required)
    .execute();
  await sql`create index used_states_by_expiry on "usedStates" ("expiresAt")`.execute(db);
}
