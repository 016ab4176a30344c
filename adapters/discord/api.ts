import { setTimeout } from "node:timers/promises";
import {
  type APIUser,
  DefaultRestOptions,
  DiscordAPIError,
  RateLimitError,
  REST,
  type RequestMethod,
  type ResponseLike,
  Routes,
} from "discord.js";
import { backOff, SECOND } from "../../src/time.ts";

export interface ApiOptions {
  token: string;
  apiUrl: string;
  timeoutMs: number;
}

type Route = `/${string}`;

export interface Api {
  /** One attempt. A rate limit rejects, like any other failure. */
  call<T>(method: `${RequestMethod}`, route: Route, body?: object): Promise<T>;
  /** As `call`, but without the bot's token, for a route that holds a webhook's. */
  callWebhook<T>(method: `${RequestMethod}`, route: Route, body?: object): Promise<T>;
  /** The bot's own user id. */
  botId(): Promise<string>;
}

export class TokenRejectedError extends Error {
  constructor() {
    super(
      "Discord rejected DISCORD_TOKEN. Make a new token under Bot at https://discord.com/developers/applications, " +
        "put it in DISCORD_TOKEN and restart.",
    );
  }
}

/** The SDK keeps a queue for each channel and each interaction until it sweeps them, by default hourly. */
const SWEEP_MS = 120_000;
const MAX_RATE_LIMIT_WAIT_MS = 5000;

export function createApi({ token, apiUrl, timeoutMs }: ApiOptions): Api {
  const rest = new REST({
    api: apiUrl,
    retries: 0,
    timeout: timeoutMs,
    rejectOnRateLimit: () => true,
    // `Sender.pace` enforces the global rate limit across all processes; the SDK could count only this one.
    globalRequestsPerSecond: Number.POSITIVE_INFINITY,
    handlerSweepInterval: SWEEP_MS,
  }).setToken(token);
  let rejected = false;
  let botId: string | undefined;

  function request<T>(method: `${RequestMethod}`, route: Route, body: object | undefined, auth: boolean): Promise<T> {
    const [path, query] = route.split("?");
    return rest.request({
      method: method as RequestMethod,
      fullRoute: path as Route,
      query: new URLSearchParams(query),
      body,
      auth,
      // The SDK's own time-out ends once the headers have come.
      signal: AbortSignal.timeout(timeoutMs),
    }) as Promise<T>;
  }

  async function call<T>(method: `${RequestMethod}`, route: Route, body?: object): Promise<T> {
    // Discord bans an IP address that keeps sending a bad token.
    if (rejected) throw new TokenRejectedError();
    try {
      return await request<T>(method, route, body, true);
    } catch (error) {
      rejected ||= error instanceof DiscordAPIError && error.status === 401;
      throw error instanceof DiscordAPIError && error.status === 401 ? new TokenRejectedError() : error;
    }
  }

  return {
    call,
    callWebhook: (method, route, body) => request(method, route, body, false),
    async botId() {
      botId ??= (await call<APIUser>("GET", "/users/@me")).id;
      return botId;
    },
  };
}

/** Retries `work` after short rate limits. For requests that a person is waiting on; `Sender` never waits. */
export async function retryRateLimited<T>(work: () => Promise<T>): Promise<T> {
  const deadline = Date.now() + MAX_RATE_LIMIT_WAIT_MS;
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof RateLimitError) || Date.now() + retryAfterMs(error) > deadline) throw error;
      await setTimeout(retryAfterMs(error));
    }
  }
}

export function retryAfterMs(limit: RateLimitError): number {
  return limit.retryAfter > 0 ? Math.ceil(limit.retryAfter) : 1000;
}

/** The wait before the next attempt to reach Discord, after `failures` in a row. */
export function reconnectDelay(failures: number): number {
  return backOff(failures, SECOND, 30 * SECOND, 0.25);
}

export function hasCode(error: unknown, ...codes: number[]): boolean {
  return error instanceof DiscordAPIError && codes.includes(Number(error.code));
}

/** For `catch`: turns these of Discord's error codes into null. */
export function nullOn(...codes: number[]): (error: unknown) => null {
  return (error) => {
    if (hasCode(error, ...codes)) return null;
    throw error;
  };
}

export async function openDirectChannel(api: Api, userId: string): Promise<string> {
  return (await api.call<{ id: string }>("POST", Routes.userChannels(), { recipient_id: userId })).id;
}

/** Answers to interactions are outside the bot's rate limit, so they do not share a client with posts. */
export interface ReplyClients {
  /** For an interaction's first response, whose caller must know whether an attempt was a repeat. */
  once: REST;
  retrying: REST;
}

export const REPLY_RETRIES = 2;

export function createReplyClients(options: ApiOptions): ReplyClients {
  return { once: createReplyClient(options, 0), retrying: createReplyClient(options, REPLY_RETRIES) };
}

function createReplyClient({ apiUrl, timeoutMs }: ApiOptions, retries: number): REST {
  return new REST({
    api: apiUrl,
    retries,
    timeout: timeoutMs,
    globalRequestsPerSecond: Number.POSITIVE_INFINITY,
    handlerSweepInterval: SWEEP_MS,
    // The SDK bundles its own undici, whose FormData is not encoded when another undici version is the global
    // dispatcher. File uploads therefore go through the global `fetch`.
    makeRequest: (url, init) =>
      typeof init.body === "object" && init.body
        ? (fetch(url, init as RequestInit) as unknown as Promise<ResponseLike>)
        : DefaultRestOptions.makeRequest(url, init),
  });
}
