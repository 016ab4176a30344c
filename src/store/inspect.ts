// Read-only questions about a database, for `feedkeep doctor` and the health check.

import { setTimeout } from "node:timers/promises";
import { sql } from "kysely";
import type { Db } from "./tables.ts";

const POSTGRES_UNDEFINED_TABLE = "42P01";

/** How many of MIGRATIONS the database has had: 0 when it has no tables yet. */
export async function schemaVersion(db: Db): Promise<number> {
  try {
    const { rows } = await sql<{ version: number | null }>`select max(version) as version from migrations`.execute(db);
    return rows[0]?.version ?? 0;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === POSTGRES_UNDEFINED_TABLE || message.startsWith("no such table")) return 0;
    throw error;
  }
}

/** Whether the database answers a trivial query in time. Never rejects. */
export function pingDatabase(db: Db, timeoutMs: number): Promise<boolean> {
  const query = db.selectFrom("waits").select("key").limit(1).execute();
  return Promise.race([query.then(Boolean, () => false), setTimeout(timeoutMs, false, { ref: false })]);
}

/** How many Slack workspaces have installed the app. */
export async function countInstallations(db: Db): Promise<number> {
  return (await db.selectFrom("installations").select("team").execute()).length;
}
