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
const FREE_SESSIONS = 100;
const SESSION_GAP_MS = 120_000;

/** Books the next turn to open a session in one of Discord's lanes, and gives its time. */
export type BookSession = (lane: number, gapMs: number) => Promise<number>;

export function pacedShards(log: Log, book?: BookSession): WebSocketOptions {
  return {
    buildStrategy: (manager) => new PacedShards(manager, log),
    buildIdentifyThrottler: (manager) => identifyThrottler(manager, book),
  };
}

interface History {
  /** Connections since the last one that worked, with that one. */
  attempts: number;
  waiting: boolean;
  sessionStarts: number[];
}

class PacedShards extends SimpleShardingStrategy {
  readonly #histories = new Map<number, History>();
  readonly #log: Log;
  #life = new AbortController();

  constructor(manager: Manager, log: Log) {
    super(manager);
    this.#log = log;

    // A shard asks for its session just before it connects, which is the one place where it can be held back.
    const { retrieveSessionInfo } = manager.options;
    manager.options.retrieveSessionInfo = async (id) => {
      const status = (await this.fetchStatus()).get(id) ?? WebSocketShardStatus.Idle;
      if (status === WebSocketShardStatus.Idle) await this.#turnToConnect(id);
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
    this.#life = new AbortController();
    for (const id of ids) this.#histories.set(id, { attempts: 0, waiting: false, sessionStarts: [] });
    return super.spawn(ids);
  }

  override async destroy(options?: Parameters<SimpleShardingStrategy["destroy"]>[0]): Promise<void> {
    this.#life.abort();
    const { shards } = this as unknown as { shards: Map<number, { connection: Socket | null }> };
    const sockets = [...shards.values()].flatMap(({ connection }) => connection ?? []);
    // The SDK abandons a socket that is still opening, with nobody listening for its error.
    for (const socket of sockets) socket.on("error", () => {});
    await Promise.race([super.destroy(options), setTimeout(2000, null, { ref: false })]);
    for (const socket of sockets) socket.terminate();
  }

  #connected(id: number, newSession: boolean): void {
    const history = this.#histories.get(id);
    if (!history) return;
    if (history.attempts > 2) this.#log.info({ shard: id }, "Connected to Discord again");
    history.attempts = 1;
    history.sessionStarts = history.sessionStarts.filter((at) => at > Date.now() - DAY_MS);
    if (newSession) history.sessionStarts.push(Date.now());
  }

  /** Never resolves for a shard that is destroyed, or already waiting. */
  async #turnToConnect(id: number): Promise<void> {
    const history = this.#histories.get(id);
    if (!history || history.waiting) return new Promise(() => {});
    const failures = history.attempts++ - 1;
    if (failures === 1) this.#log.warn({ shard: id }, "Lost the connection to Discord. Trying again until it is back.");
    const nextSession =
      history.sessionStarts.length < FREE_SESSIONS ? 0 : Math.max(...history.sessionStarts) + SESSION_GAP_MS;
    const pause = Math.max(failures > 0 ? backoff(failures - 1) : 0, nextSession - Date.now());
    history.waiting = true;
    await setTimeout(pause, null, { signal: this.#life.signal }).catch(() => new Promise(() => {}));
    history.waiting = false;
  }
}

/** Unlike the SDK's, this wait ends with its socket: identifying on the next one while it opens would throw. */
async function identifyThrottler(manager: Manager, book?: BookSession): Promise<IIdentifyThrottler> {
  const lanes = (await manager.fetchGatewayInformation()).session_start_limit.max_concurrency;
  const freeAt = new Map<number, number>();
  return {
    async waitForIdentify(id, signal) {
      const turn = (await book?.(id % lanes, IDENTIFY_GAP_MS)) ?? 0;
      signal.throwIfAborted();
      const wait = (): number => Math.max(turn, freeAt.get(id % lanes) ?? 0) - Date.now();
      while (wait() > 0) await setTimeout(wait(), null, { signal });
      freeAt.set(id % lanes, Date.now() + IDENTIFY_GAP_MS);
    },
  };
}
