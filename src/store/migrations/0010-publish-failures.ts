import type { AnySchema } from "./columns.ts";

/** Why a sent post could not be published. */
export async function recordPublishFailures(db: AnySchema): Promise<void> {
  await db.schema.alterTable("posts").addColumn("publishFailure", "text").execute();
}
