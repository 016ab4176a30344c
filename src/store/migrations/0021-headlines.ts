import { type AnySchema, zero } from "./columns.ts";

/** A person's choice between whole articles and headlines. */
export async function storeHeadlineChoice(db: AnySchema): Promise<void> {
  await db.schema.alterTable("readers").addColumn("headlines", "integer", zero).execute();
}
