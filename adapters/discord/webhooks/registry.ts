// The webhooks that the application owns. Their tokens are secrets and stay in this file's memory: nothing is stored,
// because Discord lists them again.
import {
  type APIMessage,
  type APIWebhook,
  RESTJSONErrorCodes as Code,
  DiscordAPIError,
  RateLimitError,
  Routes,
} from "discord.js";
import { LRUCache } from "lru-cache";
import { HOUR, MINUTE } from "../../../src/time.ts";
import { type Api, hasCode, retryAfterMs } from "../api.ts";

export interface Webhook {
  id: string;
  /** Null when the webhook is deleted or its token is void. Nothing was done then. */
  call<T>(method: "GET" | "POST" | "PATCH" | "DELETE", path: string, body?: object): Promise<T | null>;
}

export interface Webhooks {
  /** The webhook to post through, created if need be. It is listed afresh, since anyone may have moved or deleted it. */
  ensure(channelId: string): Promise<Webhook | null>;
  /** Why `ensure` would give none, as far as that is known without creating one. */
  obstacle(channelId: string): Promise<string | null>;
  /** Whether one of the application's webhooks sent this message. */
  owns(message: APIMessage): Promise<boolean>;
  /** A webhook that was listed before, wherever it is now. */
  known(id: string): Webhook | undefined;
  /** Makes the channel's webhooks `known`. */
  refresh(channelId: string): Promise<void>;
  /** The names that Discord has lately refused for a message. */
  refusedNames: LRUCache<string, true>;
}

const MAX_PER_CHANNEL = 15;
const MAX_REMEMBERED = 10_000;
/** After a refusal, a channel's posts go under the bot's name for this long before Discord is asked again. */
const REFUSAL_TTL_MS = 10 * MINUTE;

const FULL = "the channel or server has as many webhooks as Discord allows. Delete one under Integrations.";
const TWO_FACTOR = "the server demands two-factor authentication. The bot's owner must turn it on for their account.";
const REFUSED = "Discord gave me no webhook for the channel. I try again within ten minutes.";

export function createWebhooks(api: Api): Webhooks {
  // `max` would allocate every slot up front, also where no follow uses a webhook.
  const size = { maxSize: MAX_REMEMBERED, sizeCalculation: (): number => 1 };
  const known = new LRUCache<string, Webhook>(size);
  const dead = new LRUCache<string, true>(size);
  const refusals = new LRUCache<string, string>({ ...size, ttl: REFUSAL_TTL_MS });
  const pending = new Map<string, Promise<Webhook | null>>();
  let applicationId: string | undefined;

  async function isOurs({ application_id }: { application_id?: string | null }): Promise<boolean> {
    applicationId ??= (await api.call<{ id: string }>("GET", Routes.currentApplication())).id;
    return application_id === applicationId;
  }

  function remember({ id, token }: APIWebhook): Webhook {
    const route = Routes.webhook(id, token);
    const webhook: Webhook = {
      id,
      async call<T>(method: "GET" | "POST" | "PATCH" | "DELETE", path: string, body?: object) {
        // Discord restricts a bot that keeps calling a webhook which is gone.
        if (dead.has(route)) return null;
        try {
          return await api.callWebhook<T>(method, `${route}${path}`, body);
        } catch (error) {
          const isVoid = error instanceof DiscordAPIError && error.status === 401;
          if (!isVoid && !hasCode(error, Code.UnknownWebhook)) throw error;
          dead.set(route, true);
          return null;
        }
      },
    };
    known.set(id, webhook);
    return webhook;
  }

  /** `own` has the oldest first. */
  async function list(channelId: string): Promise<{ own: Webhook[]; isFull: boolean }> {
    const all = await api.call<APIWebhook[]>("GET", Routes.channelWebhooks(channelId));
    const own: Webhook[] = [];
    for (const listed of all.toSorted((a, b) => Number(BigInt(a.id) - BigInt(b.id)))) {
      if (listed.token && (await isOurs(listed))) own.push(remember(listed));
    }
    return { own, isFull: own.length === 0 && all.length >= MAX_PER_CHANNEL };
  }

  async function listOrCreate(channelId: string): Promise<Webhook | null> {
    const { own, isFull } = await list(channelId);
    if (own[0] || isFull) return own[0] ?? null;
    const created = await api.call<APIWebhook>("POST", Routes.channelWebhooks(channelId), { name: "Feedkeep" });
    // Another process may have created one at the same time. Each takes the oldest, so a later one is never used.
    const [oldest = null] = (await list(channelId)).own;
    if (oldest && oldest.id !== created.id) await api.call("DELETE", Routes.webhook(created.id)).catch(() => {});
    return oldest;
  }

  /** A short rate limit is worth the wait. Any other failure must not hold up a post that the bot can send itself. */
  function giveUp(channelId: string, error: unknown): null {
    if (error instanceof RateLimitError && retryAfterMs(error) <= MINUTE) throw error;
    if (error instanceof RateLimitError || error instanceof DiscordAPIError) refusals.set(channelId, reasonOf(error));
    return null;
  }

  return {
    async ensure(channelId) {
      if (refusals.has(channelId)) return null;
      // The threads of one channel share its webhook, and may all post at once.
      const result =
        pending.get(channelId) ??
        listOrCreate(channelId)
          .catch((error: unknown) => giveUp(channelId, error))
          .finally(() => pending.delete(channelId));
      pending.set(channelId, result);
      return result;
    },
    async obstacle(channelId) {
      const listed = refusals.has(channelId) ? null : await list(channelId).catch((error) => giveUp(channelId, error));
      return listed?.isFull ? FULL : (refusals.get(channelId) ?? null);
    },
    // An answer to an interaction counts as sent by a webhook that has the application's id.
    owns: async (message) =>
      Boolean(message.webhook_id) && message.webhook_id !== message.application_id && (await isOurs(message)),
    known: (id) => known.get(id),
    refresh: async (channelId) => void (await list(channelId)),
    refusedNames: new LRUCache<string, true>({ ...size, ttl: 24 * HOUR }),
  };
}

function reasonOf(error: unknown): string {
  if (hasCode(error, Code.MaximumNumberOfWebhooksReached, Code.MaximumNumberOfWebhooksPerGuildReached)) return FULL;
  return hasCode(error, Code.TwoFactorAuthenticationIsRequired) ? TWO_FACTOR : REFUSED;
}
