import type { Settings } from "../src/settings/settings.ts";
import { createFetcher } from "../src/sources/create-fetcher.ts";
import type { Fetcher } from "../src/sources/fetcher.ts";
import { VERSION } from "./version.ts";

export function fetcherFor(settings: Settings, getRetryAfter?: (host: string) => Promise<number | null>): Fetcher {
  return createFetcher({
    userAgent: settings.USER_AGENT ?? `Feedkeep/${VERSION} (self-hosted feed reader for Discord and Slack)`,
    allowPrivateHosts: settings.ALLOW_PRIVATE_HOSTS,
    proxy: { http: settings.HTTP_PROXY, https: settings.HTTPS_PROXY, noProxy: settings.NO_PROXY },
    hostOverrides: settings.HOST_OVERRIDES,
    hostConcurrency: settings.HOST_CONCURRENCY,
    maxBytes: settings.MAX_FEED_MB * 1024 * 1024,
    timeoutMs: settings.FETCH_TIMEOUT,
    findHubs: settings.PUBLIC_URL !== undefined,
    getRetryAfter,
  });
}
