import pg from "pg";
import type { Log } from "../../log.ts";
import { SECOND } from "../../time.ts";

/** How long a frozen or cut-off process can keep what it has locked. */
export const FROZEN_MS = 10 * SECOND;
export const APPLICATION = "feedkeep";

const CONNECT_MS = 10 * SECOND;

/** The pool's own time-out would also cut short the wait for a free connection. */
class Client extends pg.Client {
  constructor(config?: pg.ClientConfig) {
    super({ ...config, password: config?.password, connectionTimeoutMillis: CONNECT_MS });
    // Losing a connection that is in use fails its query, and would also end the process if nobody listened.
    this.on("error", () => {});
  }
}

/** `session` holds the settings that each connection starts with. */
export function openPool(url: string, config: pg.PoolConfig, session: Record<string, string>, log: Log): pg.Pool {
  const settings = Object.entries({
    application_name: APPLICATION,
    idle_in_transaction_session_timeout: String(FROZEN_MS),
    ...session,
  });
  const pool = new pg.Pool({
    ...config,
    connectionString: url,
    Client,
    keepAlive: true,
    keepAliveInitialDelayMillis: FROZEN_MS,
    onConnect: (client) =>
      client.query(settings.map(([name, value]) => `set ${name} = ${pg.escapeLiteral(value)}`).join(";")),
  });
  return pool.on("error", (err) => log.debug({ err }, "Lost an idle connection to the database"));
}

/** Says which database failed and why, without the password that its address may hold. */
export function cannotOpen(url: string, cause: unknown): Error {
  const { code = "", message } = cause as NodeJS.ErrnoException;
  const remedy = REMEDIES[code] ?? "Check DATABASE_URL, and that the server is running and can be reached from here.";
  // A name with several addresses fails with a code alone.
  const reason = (message || code).replace(/\.$/, "");
  return new Error(`Cannot open ${describeDatabase(url)}: ${reason}. ${remedy}`, { cause });
}

const REMEDIES: Record<string, string> = {
  ERR_INVALID_URL: "In DATABASE_URL, write a password's /, ? and # as %2F, %3F and %23.",
  "28000": "Check the user in DATABASE_URL, and the server's pg_hba.conf.",
  "28P01": "Check the user and password in DATABASE_URL.",
  "3D000": "Create it with createdb, or correct its name in DATABASE_URL.",
  "42501": "Make the user in DATABASE_URL the owner of the database.",
  "53300": "Raise the server's max_connections, or run fewer processes.",
};

export function describeDatabase(url: string): string {
  try {
    const { host, port, database } = new pg.Client(url);
    return `the PostgreSQL database ${database} at ${host}:${port}`;
  } catch {
    return "the PostgreSQL database";
  }
}
