// Throttles the gateway's reconnections. By default the SDK reconnects twice a second for as long as Discord is down,
// and goes on after it is destroyed.
import { setTimeout } from "node:timers/promises";
import type { IIdentifyThrottler } from "@discordjs/ws";
import { SimpleShardingStrategy, type WebSocketOptions, WebSocketShardStatus } from "discord.js";
import type { Log } from "../../../src/log.ts";
import { DAY } from "../../../src/time.ts";
import { reconnectDelay } from "../api.ts";

type Manager = ConstructorParameters<typeof SimpleShardingStrategy>[0];

/** The part of a shard's private socket that is needed to end it. */
interface Socket {
  on(event: "error", listener: () => void): void;
  terminate(): void;
}

/**
 * Discord requires five seconds between two Identify payloads in one bucket. The rest is a margin for network jitter.
 */
const IDENTIFY_GAP_MS = 5500;
/**
 * Discord resets the token after 1,000 new sessions in a day. After this many, one per `SESSION_GAP_MS` stays below
 * that.
 */
const UNTHROTTLED_SESSIONS = 100;
const SESSION_GAP_MS = 120_000;

/**
 * Reserves the next slot to send Identify in one of Discord's `max_concurrency` buckets, and returns the slot's time.
 */
export type ReserveIdentify = (bucket: number, gapMs: number) => Promise<number>;

export function pacedShards(log: Log, reserve?: ReserveIdentify): WebSocketOptions {
  return {
    buildStrategy: (manager) => new PacedShards(manager, log),
    buildIdentifyThrottler: (manager) => identifyThrottler(manager, reserve),
  };
}

interface ShardState {
  /** Connection attempts since the last successful one, counting that one. */
  attempts: number;
  waiting: boolean;
  sessionStarts: number[];
}

class PacedShards extends SimpleShardingStrategy {
  readonly #states = new Map<number, ShardState>();
  readonly #log: Log;
  #destroyed = new AbortController();

  constructor(manager: Manager, log: Log) {
    super(manager);
    this.#log = log;

    // A shard calls `retrieveSessionInfo` just before it connects, which is the only hook that can delay a connection.
    const { retrieveSessionInfo } = manager.options;
    manager.options.retrieveSessionInfo = async (id) => {
      const status = (await this.fetchStatus()).get(id) ?? WebSocketShardStatus.Idle;
      if (status === WebSocketShardStatus.Idle) await this.#waitToConnect(id);
      return retrieveSessionInfo(id);
    };

    // An exception in one of the SDK's event handlers would otherwise end the process.
    const emit = manager.emit.bind(manager) as (event: string, payload: { shardId: number }) => boolean;
    const guarded: typeof emit = (event, payload) => {
      if (event === "ready" || event === "resumed") this.#connected(payload.shardId, event === "ready");
      try {
        return emit(event, payload);
      } catch (err) {
        log.warn({ err }, "Could not read an event from Discord");
        return true;
      }
    };
    manager.emit = guarded as Manager["emit"];
  }

  override spawn(ids: number[]): Promise<void> {
    this.#destroyed = new AbortController();
    for (const id of ids) this.#states.set(id, { attempts: 0, waiting: false, sessionStarts: [] });
    return super.spawn(ids);
  }

  override async destroy(options?: Parameters<SimpleShardingStrategy["destroy"]>[0]): Promise<void> {
    this.#destroyed.abort();
    const { shards } = this as unknown as { shards: Map<number, { connection: Socket | null }> };
    const sockets = [...shards.values()].flatMap(({ connection }) => connection ?? []);
    // The SDK abandons a socket that is still opening, with nobody listening for its error.
    for (const socket of sockets) socket.on("error", () => {});
    await Promise.race([super.destroy(options), setTimeout(2000, null, { ref: false })]);
    for (const socket of sockets) socket.terminate();
  }

  #connected(id: number, newSession: boolean): void {
    const state = this.#states.get(id);
    if (!state) return;
    if (state.attempts > 2) this.#log.info({ shard: id }, "Connected to Discord again");
    state.attempts = 1;
    state.sessionStarts = state.sessionStarts.filter((at) => at > Date.now() - DAY);
    if (newSession) state.sessionStarts.push(Date.now());
  }

  /** Never resolves for a shard that is destroyed, or already waiting. */
  async #waitToConnect(id: number): Promise<void> {
    const state = this.#states.get(id);
    if (!state || state.waiting) return new Promise(() => {});
    const failures = state.attempts++ - 1;
    if (failures === 1) this.#log.warn({ shard: id }, "Lost the connection to Discord. Trying again until it is back.");
    const nextSession =
      state.sessionStarts.length < UNTHROTTLED_SESSIONS ? 0 : Math.max(...state.sessionStarts) + SESSION_GAP_MS;
    const delayMs = Math.max(failures > 0 ? reconnectDelay(failures) : 0, nextSession - Date.now());
    state.waiting = true;
    await setTimeout(delayMs, null, { signal: this.#destroyed.signal }).catch(() => new Promise(() => {}));
    state.waiting = false;
  }
}

/**
 * Unlike the SDK's throttler, this one stops waiting when the shard's socket closes. A late Identify would be sent on
 * the next socket while that is still opening, and throw.
 */
async function identifyThrottler(manager: Manager, reserve?: ReserveIdentify): Promise<IIdentifyThrottler> {
  const buckets = (await manager.fetchGatewayInformation()).session_start_limit.max_concurrency;
  const freeAt = new Map<number, number>();
  return {
    async waitForIdentify(id, signal) {
      const reservedAt = (await reserve?.(id % buckets, IDENTIFY_GAP_MS)) ?? 0;
      signal.throwIfAborted();
      const wait = (): number => Math.max(reservedAt, freeAt.get(id % buckets) ?? 0) - Date.now();
      while (wait() > 0) await setTimeout(wait(), null, { signal });
      freeAt.set(id % buckets, Date.now() + IDENTIFY_GAP_MS);
    },
  };
}
