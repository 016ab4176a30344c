import { sql } from "kysely";
import { type AnySchema, partOf, required } from "./columns.ts";

/** People's accounts at sign-in providers, and the OAuth states that have been used. */
export async function createProviderAccounts(db: AnySchema): Promise<void> {
  await db.schema
    .createTable("providerAccounts")
    .addColumn("issuer", "text", required)
    .addColumn("subject", "text", required)
    .addColumn("personId", "bigint", partOf("people"))
    .addColumn("name", "text", required)
    .addColumn("createdAt", "bigint", required)
    .addPrimaryKeyConstraint("provider_accounts_once", ["issuer", "subject"])
    .execute();
  await sql`create index provider_accounts_of_person on "providerAccounts" ("personId")`.execute(db);

  await db.schema
    .createTable("usedStates")
    .addColumn("hash", "text", (column) => column.primaryKey())
    .addColumn("expiresAt", "bigint", required)
    .execute();
  await sql`create index used_states_by_expiry on "usedStates" ("expiresAt")`.execute(db);
}
