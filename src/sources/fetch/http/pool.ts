import { LRUCache } from "lru-cache";
import type { Connection } from "./connection.ts";

const IDLE_MS = 2000;
const MAX_IDLE_CONNECTIONS = 256;
const MAX_RECENT_ORIGINS = 2048;
/** An origin that is asked twice within this time is taken to have more feeds. */
const RECENT_MS = 5000;

interface Use {
  origin: string;
  requests: number;
  /** False once a request has failed on the connection. */
  healthy: boolean;
  idleTimer?: NodeJS.Timeout;
}

export interface Pool {
  /** Takes a connection that has room for a request, if there is one. */
  take(origin: string): Connection | undefined;
  /** Adds a new connection, as taken. */
  add(origin: string, connection: Connection): void;
  /** `status` is that of the response, or null if the request failed. */
  giveBack(connection: Connection, status: number | null): void;
  close(): void;
}

/** Holds the open connections. Only an origin that is asked repeatedly keeps idle ones: most hosts have one feed. */
export function createPool(): Pool {
  const byOrigin = new Map<string, Set<Connection>>();
  const uses = new Map<Connection, Use>();
  const recent = new LRUCache<string, { at: number; repeated: boolean }>({ max: MAX_RECENT_ORIGINS });
  let idle = 0;

  function endIdleTime(use: Use): void {
    if (use.idleTimer) idle--;
    clearTimeout(use.idleTimer);
    use.idleTimer = undefined;
  }

  function remove(connection: Connection, use: Use): void {
    endIdleTime(use);
    uses.delete(connection);
    const siblings = byOrigin.get(use.origin);
    if (siblings?.delete(connection) && siblings.size === 0) byOrigin.delete(use.origin);
    connection.destroy();
  }

  return {
    take(origin) {
      const [last, now] = [recent.get(origin), performance.now()];
      recent.set(origin, { at: now, repeated: last !== undefined && now - last.at < RECENT_MS });
      for (const connection of byOrigin.get(origin) ?? []) {
        const use = uses.get(connection);
        if (!use?.healthy || (use.requests > 0 && !connection.multiplexed) || !connection.isUsable()) continue;
        endIdleTime(use);
        use.requests++;
        return connection;
      }
      return undefined;
    },
    add(origin, connection) {
      uses.set(connection, { origin, requests: 1, healthy: true });
      byOrigin.set(origin, (byOrigin.get(origin) ?? new Set<Connection>()).add(connection));
    },
    giveBack(connection, status) {
      const use = uses.get(connection);
      if (!use) return;
      use.healthy &&= status !== null;
      if (--use.requests > 0) return;
      const isRedirect = status !== null && status >= 301 && status < 400 && status !== 304;
      const isWanted = isRedirect || recent.peek(use.origin)?.repeated;
      if (!isWanted || !use.healthy || !connection.isUsable() || idle >= MAX_IDLE_CONNECTIONS)
        return remove(connection, use);
      idle++;
      use.idleTimer = setTimeout(remove, IDLE_MS, connection, use);
    },
    close() {
      for (const [connection, use] of uses) remove(connection, use);
    },
  };
}
