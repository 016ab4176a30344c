// The callback that WebSub hubs call. It stands before the web reader, whose guards are for browsers.
import type { IncomingMessage, ServerResponse } from "node:http";
import { LRUCache } from "lru-cache";
import type { Core } from "../../src/core.ts";
import { createRateLimiter, MAX_CLIENTS } from "../../src/people/rate-limit.ts";
import { createPushReceiver } from "../../src/websub/push.ts";
import { CALLBACK_PATH, findSubscription } from "../../src/websub/subscriptions.ts";
import { verify } from "../../src/websub/verify.ts";
import { createClientIpResolver } from "./client-ip.ts";

const UNKNOWN_TOKENS_PER_MINUTE = 300;
const VERIFICATIONS_PER_MINUTE = 120;
const CHALLENGE = /^.{1,2000}$/s;

type Answer = [status: number, text?: string];

/** The handler returns false for a request to any other path. */
export function createWebSubCallback(
  core: Core,
  publicUrl: string,
): (request: IncomingMessage, response: ServerResponse) => boolean {
  // Some proxies pass on the path of PUBLIC_URL, and some take it off.
  const prefixes = [new URL(publicUrl).pathname.replace(/\/$/, "") + CALLBACK_PATH, CALLBACK_PATH];
  const clientIpOf = createClientIpResolver(core.settings.TRUSTED_PROXIES);
  const consumeUnknown = createRateLimiter(UNKNOWN_TOKENS_PER_MINUTE);
  const consumeVerification = createRateLimiter(VERIFICATIONS_PER_MINUTE);
  /** These pass a client's limit, since behind a proxy that is not trusted all clients look like one. */
  const knownTokens = new LRUCache<string, true>({ maxSize: MAX_CLIENTS, sizeCalculation: () => 1 });
  const receivePush = createPushReceiver(core);

  async function answer(request: IncomingMessage, token: string, query: URLSearchParams): Promise<Answer> {
    const { method, headers, socket } = request;
    if (method !== "GET" && method !== "POST") return [405];
    const challenge = query.get("hub.challenge") ?? "";
    if (method === "GET" && !CHALLENGE.test(challenge) && query.get("hub.mode") !== "denied")
      return [400, "This address is for WebSub hubs."];
    const client = clientIpOf(socket.remoteAddress ?? "", String(headers["x-forwarded-for"] ?? ""));
    if (!knownTokens.has(token) && consumeUnknown(client, 0, Date.now()) > 0) return [429];
    const subscription = /^[\da-f]+$/.test(token) ? await findSubscription(core.store.db, token) : undefined;
    if (!subscription) {
      knownTokens.delete(token);
      consumeUnknown(client, 1, Date.now());
      return [method === "GET" ? 404 : 410];
    }
    knownTokens.set(token, true);
    if (method === "GET") {
      if (consumeVerification(token, 1, Date.now()) > 0) return [429];
      return (await verify(core, subscription, query)) ? [200, challenge] : [404];
    }
    const { feedId } = subscription;
    if (feedId === null) return [410];
    const body = request.iterator({ destroyOnReturn: false });
    await receivePush({ ...subscription, feedId }, String(headers["x-hub-signature"] ?? ""), body);
    // Also for a push that was dropped: after any other status, Superfeedr sends it again and WordPress.com stops.
    return [200];
  }

  return (request, response) => {
    const prefix = prefixes.find((one) => request.url?.startsWith(one));
    if (!prefix) return false;
    const [token = "", ...query] = (request.url ?? "").slice(prefix.length).split("?");
    void answer(request, token, new URLSearchParams(query.join("?")))
      .catch((err: unknown): Answer => {
        // The path is left out, since it holds the token.
        if (!request.readableAborted) core.log.error({ err }, "Could not answer a hub");
        return [503];
      })
      .then(([status, text]) => {
        response.writeHead(status, {
          "Content-Type": "text/plain; charset=utf-8",
          "X-Content-Type-Options": "nosniff",
          "Cache-Control": "no-store",
          // Node would otherwise read the rest of a body that is not wanted.
          ...(!request.complete && { Connection: "close" }),
        });
        response.end(text);
      });
    return true;
  };
}
