import { setImmediate } from "node:timers/promises";
import { CompiledQuery } from "kysely";
import type { Store } from "../store.ts";
import type { Db } from "../tables.ts";

/** A group holds the event loop, so it is cut off after this long. */
const GROUP_MS = 20;

const [BEGIN, RELEASE, UNDO] = ["savepoint w", "release w", "rollback to w"].map((sql) => CompiledQuery.raw(sql)) as [
  CompiledQuery,
  CompiledQuery,
  CompiledQuery,
];

interface Write {
  /** Does the work, and returns the function that settles the caller's promise after the commit. */
  run(db: Db): Promise<() => void>;
  reject(error: unknown): void;
}

/**
 * Writes that arrive together share one commit, which costs more than most of them. Each has its own savepoint, so that one
 * failing does not undo the others.
 */
export function groupCommits(db: Db, inTransaction: () => boolean): Store["write"] {
  const waiting: Write[] = [];
  let running = false;

  async function attempt(transaction: Db, write: Write): Promise<() => void> {
    await transaction.executeQuery(BEGIN);
    try {
      return await write.run(transaction);
    } catch (error) {
      // After a full disk or an I/O error, SQLite has rolled back the whole transaction.
      if (!inTransaction()) throw error;
      await transaction.executeQuery(UNDO);
      return () => write.reject(error);
    } finally {
      if (inTransaction()) await transaction.executeQuery(RELEASE);
    }
  }

  async function commitGroup(): Promise<void> {
    const group: Write[] = [];
    const outcomes: (() => void)[] = [];
    let cause: unknown;
    try {
      await db.transaction().execute(async (transaction) => {
        for (const end = performance.now() + GROUP_MS; waiting.length > 0 && performance.now() < end; ) {
          const write = waiting.shift() as Write;
          group.push(write);
          outcomes.push(
            await attempt(transaction, write).catch((error: unknown) => {
              cause = error;
              throw error;
            }),
          );
        }
      });
      for (const settle of outcomes) settle();
    } catch (error) {
      for (const write of group.length > 0 ? group : waiting.splice(0)) write.reject(cause ?? error);
    }
  }

  async function commitAll(): Promise<void> {
    running = true;
    while (waiting.length > 0) {
      await setImmediate();
      await commitGroup();
    }
    running = false;
  }

  return (work) =>
    new Promise((resolve, reject) => {
      const run = async (transaction: Db): Promise<() => void> => {
        const result = await work(transaction);
        return () => resolve(result);
      };
      waiting.push({ run, reject });
      if (!running) void commitAll();
    });
}
