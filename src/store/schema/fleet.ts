import type { Generated } from "kysely";
import type { Engine } from "../store.ts";
import { type AnySchema, partOf, required, tableWithId, zero } from "./columns.ts";

/** A second copy of a message, sent by a process that another had taken over from. */
interface SparesTable {
  id: Generated<number>;
  /** The first post of the message. */
  postId: number;
  /** Null when the send got no answer, so that the copy must be looked for. */
  messageId: string | null;
  /** JSON of `Doubt`. */
  doubt: string;
  dueAt: number;
  attempts: Generated<number>;
}

export interface FleetTables {
  spares: SparesTable;
  /** The Slack workspaces that have installed the app. `sealed` is encrypted, since it holds a token. */
  installations: { team: string; sealed: string };
}

export async function createFleetTables(db: AnySchema, engine: Engine): Promise<void> {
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
