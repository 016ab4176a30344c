import type { ColumnDefinitionBuilder, CreateTableBuilder, Kysely } from "kysely";
import type { Engine } from "../store.ts";

type Column = (column: ColumnDefinitionBuilder) => ColumnDefinitionBuilder;

/** A migration sees no types: they describe the newest schema, not the one that it changes. */
export type AnySchema = Kysely<unknown>;

/** A table whose ids are never used twice, since buttons on old messages hold them. */
export function tableWithId(db: AnySchema, engine: Engine, name: string): CreateTableBuilder<string, "id"> {
  const table = db.schema.createTable(name);
  return engine === "sqlite"
    ? table.addColumn("id", "integer", (column) => column.primaryKey().autoIncrement())
    : table.addColumn("id", "bigint", (column) => column.primaryKey().generatedByDefaultAsIdentity());
}

export const required: Column = (column) => column.notNull();
export const zero: Column = (column) => column.notNull().defaultTo(0);

/** A required reference; the row goes when its target does. */
export function partOf(table: string): Column {
  return (column) => column.notNull().references(`${table}.id`).onDelete("cascade");
}

/** An optional reference, cleared when its target goes. */
export function pointsAt(table: string): Column {
  return (column) => column.references(`${table}.id`).onDelete("set null");
}
