import {
  Client,
  DiscordjsErrorCodes,
  Events,
  GatewayCloseCodes,
  type GatewayDispatchPayload,
  GatewayIntentBits,
} from "discord.js";
import type { Log } from "../../../src/log.ts";
import { sleep } from "../../../src/time.ts";
import { type ApiOptions, reconnectDelay, TokenRejectedError } from "../api.ts";
import type { GatewayCache } from "../directory/resources.ts";
import { cacheLimits, readCache } from "./cache.ts";
import { pacedShards, type ReserveIdentify } from "./shards.ts";

export interface Shards {
  ids: number[];
  count: number;
  /** Shares the limit on new sessions with the processes that run the other shards. */
  reserveIdentify?: ReserveIdentify;
}

type Receiver = (packet: GatewayDispatchPayload, botId: string | undefined) => void;

export interface Gateway {
  cache: GatewayCache;
  /** Stays connected until `close`. Rejects when Discord will never accept these settings. */
  run(receive: Receiver): Promise<void>;
  close(): Promise<void>;
}

export function createGateway(apiOptions: ApiOptions, shards: Shards | undefined, log: Log): Gateway {
  const closing = new AbortController();
  let client: Client | undefined;
  let running: Promise<void> | undefined;

  function createClient(receive: Receiver): Client {
    const created = new Client({
      intents: [
        GatewayIntentBits.Guilds,
        GatewayIntentBits.GuildMessageReactions,
        GatewayIntentBits.DirectMessageReactions,
      ],
      shards: shards?.ids ?? "auto",
      shardCount: shards?.count ?? 1,
      rest: { api: apiOptions.apiUrl, timeout: apiOptions.timeoutMs, retries: 0 },
      ws: pacedShards(log, shards?.reserveIdentify),
      ...cacheLimits(),
    });
    // Listens to raw packets, because the SDK drops events about messages and channels that it has not cached.
    created.on(Events.Raw, (packet: GatewayDispatchPayload) => receive(packet, created.user?.id));
    created.on(Events.Error, (err) => log.warn({ err }, "Discord's client reported an error"));
    created.on(Events.ShardError, (err) => log.debug({ err }, "The connection to Discord reported an error"));
    created.once(Events.ClientReady, ({ user, guilds }) => {
      log.info({ bot: user.username, servers: guilds.cache.size }, "Connected to Discord");
    });
    return created;
  }

  /**
   * Resolves with null on `close`, or with the error of a failed login. After a login, `PacedShards` does the
   * reconnecting.
   */
  function session(current: Client): Promise<Error | null> {
    let onClose = (): void => {};
    return new Promise<Error | null>((resolve, reject) => {
      onClose = () => resolve(null);
      closing.signal.addEventListener("abort", onClose);
      current.on(Events.ShardDisconnect, ({ code }) => reject(closeCodeError(code)));
      current.login(apiOptions.token).catch((error: NodeJS.ErrnoException) => {
        if (error.code === DiscordjsErrorCodes.TokenInvalid) reject(new TokenRejectedError());
        else resolve(error);
      });
    }).finally(() => {
      closing.signal.removeEventListener("abort", onClose);
      return current.destroy();
    });
  }

  async function run(receive: Receiver): Promise<void> {
    for (let failures = 0; !closing.signal.aborted; failures++) {
      client = createClient(receive);
      const error = await session(client);
      if (!error) return;
      const reason = error.message || error.name;
      log[failures === 0 ? "warn" : "debug"]({ reason }, "Cannot reach Discord. Trying again until it is back.");
      await sleep(reconnectDelay(failures + 1), closing.signal);
    }
  }

  return {
    cache: readCache(() => client),
    run(receive) {
      running = run(receive);
      return running;
    },
    async close() {
      closing.abort();
      await Promise.allSettled([running]);
    },
  };
}

function closeCodeError(code: number): Error {
  switch (code) {
    case GatewayCloseCodes.AuthenticationFailed:
      return new TokenRejectedError();
    case GatewayCloseCodes.InvalidShard:
      return new Error("Discord rejected the shard settings. Each shard's number must be below the number of shards.");
    case GatewayCloseCodes.ShardingRequired:
      return new Error(
        "Discord needs more shards for this many servers. Raise their number if you set it, and restart.",
      );
    default:
      return new Error(`Discord refused the connection with code ${code}. Upgrade Feedkeep.`);
  }
}
