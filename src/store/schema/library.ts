import type { Generated } from "kysely";
import type { Engine } from "../store.ts";
import { type AnySchema, required, tableWithId } from "./columns.ts";

export interface LibraryTables {
  people: { id: Generated<number>; createdAt: number };
}

export async function createLibraryTables(db: AnySchema, engine: Engine): Promise<void> {
  await tableWithId(db, engine, "people").addColumn("createdAt", "bigint", required).execute();
}
