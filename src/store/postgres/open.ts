import { type DatabaseConnection, Kysely, PostgresDialect, sql } from "kysely";
import PQueue from "p-queue";
import pg from "pg";
import type { Log } from "../../log.ts";
import type { Store } from "../store.ts";
import type { Db, Tables } from "../tables.ts";
import { APPLICATION, cannotOpen, describeDatabase, FROZEN_MS, openPool } from "./pool.ts";

const CONNECTIONS = 7;
/** Fewer than the connections, so that a command can always read. */
const WRITERS = 5;
const MAX_TRIES = 10;
const DEADLOCK = "40P01";
const LOCK_TIMEOUT = "55P03";

export async function openPostgres(url: string, log: Log): Promise<Store> {
  const types = new pg.TypeOverrides();
  // Ids, counts, sums and epoch milliseconds all fit a double.
  types.setTypeParser(pg.types.builtins.INT8, Number);
  types.setTypeParser(pg.types.builtins.NUMERIC, Number);
  // Compiling a query to machine code takes longer than any of ours runs.
  const pool = openPool(url, { max: CONNECTIONS, types }, { lock_timeout: String(FROZEN_MS / 2), jit: "off" }, log);
  await checkDatabase(pool, url).catch(async (error: unknown) => {
    await pool.end();
    throw error;
  });
  const db: Db = new Kysely<Tables>({ dialect: new PostgresDialect({ pool, onCreateConnection: dropNuls }) });
  const writers = new PQueue({ concurrency: WRITERS });
  return {
    engine: "postgres",
    db,
    write: (work) => writers.add(() => transact(db, work)),
    async close() {
      await writers.onIdle();
      if (!pool.ending) await pool.end();
    },
  };
}

async function checkDatabase(pool: pg.Pool, url: string): Promise<void> {
  let encoding: string;
  try {
    encoding = (await pool.query("show server_encoding")).rows[0].server_encoding;
  } catch (cause) {
    throw cannotOpen(url, cause);
  }
  if (encoding === "UTF8" || encoding === "SQL_ASCII") return;
  throw new Error(
    `The encoding of ${describeDatabase(url)} is ${encoding}, which cannot hold every feed's text. ` +
      "Create it anew with createdb --encoding=UTF8 --template=template0.",
  );
}

/** Retries after a deadlock or a lock timeout, which have rolled back. After a lost connection it may have committed. */
async function transact<T>(db: Db, work: (db: Db) => Promise<T>): Promise<T> {
  for (let tries = 1; ; tries++) {
    try {
      return await db.transaction().execute(work);
    } catch (error) {
      const { code } = error as { code?: string };
      if ((code !== DEADLOCK && code !== LOCK_TIMEOUT) || tries === MAX_TRIES) throw error;
      if (code === LOCK_TIMEOUT) await evictFrozen(db);
    }
  }
}

/**
 * The server ends a transaction that is left idle, but waits for ever for a process that froze in the middle of
 * sending a statement or of reading its result.
 */
async function evictFrozen(db: Db): Promise<void> {
  await sql`select pg_terminate_backend(pid) from pg_stat_activity
    where datname = current_database() and usename = current_user and application_name = ${APPLICATION}
      and state = 'active' and wait_event_type = 'Client'
      and query_start < now() - ${FROZEN_MS} * interval '1 millisecond'`.execute(db);
}

/** PostgreSQL's text cannot hold NUL, and one in a feed or a search would fail the whole statement. */
async function dropNuls(connection: DatabaseConnection): Promise<void> {
  const execute = connection.executeQuery.bind(connection);
  connection.executeQuery = (query) => {
    const parameters = query.parameters.map((value) =>
      typeof value === "string" ? value.replaceAll("\0", "") : value,
    );
    return execute({ ...query, parameters });
  };
}
