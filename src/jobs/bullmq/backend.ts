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

/** One of them only listens for new jobs. */
const CONNECTIONS = 3;

export interface Backend
  extends Pick<BackendClasses<PostgresQueueBackend, PostgresConnectionOptions>, "Queue" | "Worker"> {
  connection: PostgresConnectionOptions;
  close(): Promise<void>;
}

/** BullMQ's classes on one small pool. Left alone, every queue and worker would open connections of its own. */
export async function openBackend(url: string, log: Log): Promise<Backend> {
  // A job is only a hint, so none is worth a flush to disk.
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
    const backend = new SteadyBackend(shared, name, options, false);
    // Only a backend that owns its connection does this by itself.
    shared.on("listenerinvalidated", () => void backend.disconnectBlocking().then(() => backend.reconnectBlocking()));
    return backend;
  });
  return { ...classes, connection: pool, close };
}

/** Every worker listens on the same client, and pg takes one query at a time on it. */
class SharedConnection extends PostgresConnection {
  readonly #lined = new WeakSet<object>();

  override async getListenClient(): ReturnType<PostgresConnection["getListenClient"]> {
    const client = await super.getListenClient();
    if (!this.#lined.has(client)) {
      this.#lined.add(client);
      const [line, query] = [new PQueue({ concurrency: 1 }), client.query.bind(client)];
      client.query = (text, values) => line.add(() => query(text, values));
    }
    return client;
  }
}

/** Carries a worker through a restart of the database. */
class SteadyBackend extends PostgresQueueBackend {
  /** In seconds. After one failure a worker waits this long, an hour by default, for a notice that it may have missed. */
  override get maximumBlockTimeout(): number {
    return 5;
  }

  /** A worker pauses after a refused connection, but asks again at once while the server is starting up. */
  override moveToActive(token: string, name?: string): ReturnType<PostgresQueueBackend["moveToActive"]> {
    return super.moveToActive(token, name).catch(async (error: unknown) => {
      await setTimeout(SECOND / 2);
      throw error;
    });
  }
}
