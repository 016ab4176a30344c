import { accessSync, constants, existsSync, mkdirSync, realpathSync } from "node:fs";
import { dirname } from "node:path";
import Database from "better-sqlite3";
import { CompiledQuery, type DatabaseConnection, type Driver, Kysely, SqliteDialect, SqliteDriver } from "kysely";
import { fileErrorReason, whyUnreadable } from "../../files.ts";
import type { Store } from "../store.ts";
import type { Tables } from "../tables.ts";
import { groupCommits } from "./group-commit.ts";
import { cachePrepared } from "./statements.ts";
import { walFlusher } from "./wal-flush.ts";

export function openSqlite(path: string): Store {
  const file = openFile(path);
  try {
    file.pragma("journal_mode = wal");
  } catch (cause) {
    file.close();
    throw cannotOpen(path, cause);
  }
  // `full` would flush each commit on the event loop. `walFlusher` does the same flush off it.
  file.pragma("synchronous = normal");
  file.pragma("foreign_keys = on");
  // In KB, half of the default. The operating system caches the file too.
  file.pragma("cache_size = -8000");
  // A savepoint keeps the pages that it may have to put back, which would otherwise go to a temporary file.
  file.pragma("temp_store = memory");
  // A checkpoint flushes on the event loop, and a later one copies a page that changes often only once.
  file.pragma("wal_autocheckpoint = 4000");
  const database = { prepare: cachePrepared(file), close: () => file.close() };

  class Dialect extends SqliteDialect {
    override createDriver(): Driver {
      return new ImmediateDriver({ database });
    }
  }
  const db = new Kysely<Tables>({ dialect: new Dialect({ database }) });
  const commit = groupCommits(db, () => file.inTransaction);
  const wal = file.memory ? null : walFlusher(`${realpathSync(path)}-wal`);
  const write: Store["write"] = async (work) => {
    const result = await commit(work);
    await wal?.flush();
    return result;
  };
  return {
    engine: "sqlite",
    db,
    write,
    async close() {
      await write(async () => {}).catch(() => {});
      await wal?.close();
      await db.destroy();
    },
  };
}

/** Opens or creates a file, and explains the two usual failures. */
export function openFile(path: string, options?: Database.Options): Database.Database {
  try {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    return new Database(path, options);
  } catch (cause) {
    const detail = cause instanceof Error ? cause.message : String(cause);
    if (/bindings file|NODE_MODULE_VERSION|\.node\b/.test(detail)) {
      throw new Error(
        "SQLite's native binding is missing, or was built for another version of Node. Run `npm rebuild " +
          "better-sqlite3` in Feedkeep's folder, or install Feedkeep again with --allow-scripts=better-sqlite3. " +
          "Without a prebuilt binary, that needs Python, make and a C++ compiler.",
        { cause },
      );
    }
    throw cannotOpen(path, cause);
  }
}

/** Throws unless the file is a SQLite database, or can become one, in a folder where files can be made beside it. */
export function assertOpenable(path: string): void {
  const file = openFile(path);
  try {
    accessSync(dirname(realpathSync(path)), constants.W_OK);
    file.pragma("schema_version");
  } catch (cause) {
    throw cannotOpen(path, cause);
  } finally {
    file.close();
  }
}

function cannotOpen(path: string, cause: unknown): Error {
  const problem =
    (existsSync(path) && whyUnreadable(path)) || `Cannot open the database ${path}: ${fileErrorReason(cause)}.`;
  return new Error(`${problem} Check DATABASE_URL and the folder's permissions.`, { cause });
}

/** A deferred transaction fails outright if another process wrote after its first read; an immediate one waits. */
class ImmediateDriver extends SqliteDriver {
  override async beginTransaction(connection: DatabaseConnection): Promise<void> {
    await connection.executeQuery(CompiledQuery.raw("begin immediate"));
  }
}
