import { setTimeout } from "node:timers/promises";
import {
  type BackendClasses,
  PostgresConnection,
  type PostgresConnectionOptions,
  PostgresQueueBackend,
  runMigrations,
  withBackend,
} from "bullmq";
import PQueue from "p-queue";
import type { Log } from "../../log.ts";
import { cannotOpen, openPool } from "../../store/postgres/pool.ts";
import { SECOND } from "../../time.ts";

/** One of these connections only listens for notifications of new jobs. */
const CONNECTIONS = 3;

export interface Backend
  extends Pick<BackendClasses<PostgresQueueBackend, PostgresConnectionOptions>, "Queue" | "Worker"> {
  connection: PostgresConnectionOptions;
  close(): Promise<void>;
}

/** BullMQ's classes, sharing one small pool. By default every queue and worker would open its own connections. */
export async function openBackend(url: string, log: Log): Promise<Backend> {
  // The next tick replaces a job that is lost in a crash, so commits need not wait for the disk.
  const pool = openPool(url, { max: CONNECTIONS }, { search_path: "bullmq", synchronous_commit: "off" }, log);
  pool.on("connect", (client) => client.setMaxListeners(0));
  const shared = new SharedConnection(pool).setMaxListeners(0);
  const close = (): Promise<void> => shared.close().finally(() => pool.end());
  try {
    const client = await pool.connect();
    await runMigrations(client).finally(() => client.release());
    await shared.waitUntilReady();
  } catch (cause) {
    await close();
    throw cannotOpen(url, cause);
  }

  const classes = withBackend<PostgresQueueBackend, PostgresConnectionOptions>((name, options) => {
    const backend = new ReconnectingBackend(shared, name, options, false);
    // BullMQ reconnects a lost listener by itself only for a backend that owns its connection, and this one is shared.
    shared.on("listenerinvalidated", () => void backend.disconnectBlocking().then(() => backend.reconnectBlocking()));
    return backend;
  });
  return { ...classes, connection: pool, close };
}

/** Serialises the queries on the listening client: all workers share it, and pg allows one query at a time. */
class SharedConnection extends PostgresConnection {
  readonly #serialised = new WeakSet<object>();

  override async getListenClient(): ReturnType<PostgresConnection["getListenClient"]> {
    const client = await super.getListenClient();
    if (!this.#serialised.has(client)) {
      this.#serialised.add(client);
      const [queue, query] = [new PQueue({ concurrency: 1 }), client.query.bind(client)];
      client.query = (text, values) => queue.add(() => query(text, values));
    }
    return client;
  }
}

/** Keeps a worker running through a restart of the database. */
class ReconnectingBackend extends PostgresQueueBackend {
  /**
   * In seconds. After a failure, a worker waits this long (an hour by default) for a notification that it may have
   * missed.
   */
  override get maximumBlockTimeout(): number {
    return 5;
  }

  /** Adds a delay to failures. Without one, a worker retries in a busy loop while PostgreSQL is starting up. */
  override moveToActive(token: string, name?: string): ReturnType<PostgresQueueBackend["moveToActive"]> {
    return super.moveToActive(token, name).catch(async (error: unknown) => {
      await setTimeout(SECOND / 2);
      throw error;
    });
  }
}
