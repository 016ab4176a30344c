// Left alone, the SDK reconnects twice a second for as long as Discord is down, and goes on after it is destroyed.
import { setTimeout } from "node:timers/promises";
import {
  type IIdentifyThrottler,
  SimpleShardingStrategy,
  type WebSocketOptions,
  WebSocketShardStatus,
} from "discord.js";
import type { Log } from "../../../src/log.ts";
import { backoff } from "./backoff.ts";

type Manager = ConstructorParameters<typeof SimpleShardingStrategy>[0];

/** The part of a shard's private socket that is needed to end it. */
interface Socket {
  on(event: "error", listener: () => void): void;
  terminate(): void;
}

const DAY_MS = 86_400_000;
/** Discord wants five seconds between arrivals, and one request can take longer on its way than the next. */
const IDENTIFY_GAP_MS = 5500;
/** Discord resets the token after 1,000 new sessions in a day. From the 100th on, this pace stays below that. */
const UNTHROTTLED_SESSIONS = 100;
const SESSION_GAP_MS = 120_000;

/** Books the next turn to open a session in one of Discord's lanes, and gives its time. */
export type ReserveIdentify = (bucket: number, gapMs: number) => Promise<number>;

export function pacedShards(log: Log, reserve?: ReserveIdentify): WebSocketOptions {
  return {
    buildStrategy: (manager) => new PacedShards(manager, log),
    buildIdentifyThrottler: (manager) => identifyThrottler(manager, reserve),
  };
}

interface ShardState {
  /** Connections since the last one that worked, with that one. */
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

    // A shard asks for its session just before it connects, which is the one place where it can be held back.
    const { retrieveSessionInfo } = manager.options;
    manager.options.retrieveSessionInfo = async (id) => {
      const status = (await this.fetchStatus()).get(id) ?? WebSocketShardStatus.Idle;
      if (status === WebSocketShardStatus.Idle) await this.#waitToConnect(id);
      return retrieveSessionInfo(id);
    };

    // An event that the SDK cannot digest would otherwise end the process.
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
    state.sessionStarts = state.sessionStarts.filter((at) => at > Date.now() - DAY_MS);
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
    const delayMs = Math.max(failures > 0 ? backoff(failures - 1) : 0, nextSession - Date.now());
    state.waiting = true;
    await setTimeout(delayMs, null, { signal: this.#destroyed.signal }).catch(() => new Promise(() => {}));
    state.waiting = false;
  }
}

/** Unlike the SDK's, this wait ends with its socket: identifying on the next one while it opens would throw. */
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
