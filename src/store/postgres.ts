import { Kysely, PostgresDialect } from "kysely";
import pg from "pg";
import type { Store } from "./store.ts";
import type { Db, Tables } from "./tables.ts";

export function openPostgres(url: string, onError: (error: Error) => void): Store {
  const types = new pg.TypeOverrides();
  // Ids, counts and epoch milliseconds all fit a double.
  types.setTypeParser(pg.types.builtins.INT8, Number);
  const pool = new pg.Pool({ connectionString: url, types });
  pool.on("error", onError);
  const db: Db = new Kysely<Tables>({ dialect: new PostgresDialect({ pool }) });
  return {
    engine: "postgres",
    db,
    write: (work) => db.transaction().execute(work),
    close: () => db.destroy(),
  };
}
