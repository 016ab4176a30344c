import type { IncomingMessage, ServerResponse } from "node:http";
import { App, type AppOptions } from "@slack/bolt";
import { LRUCache } from "lru-cache";
import type { Bot } from "../../../src/chat/bot.ts";
import { clientOptions, sdkLogger } from "../client.ts";
import type { CommonOptions } from "../options.ts";
import type { Workspaces } from "../workspaces.ts";
import { observeEvents } from "./events.ts";
import { handleInteractions } from "./interactions.ts";

/** How Slack reaches the bot: over Socket Mode (socket.ts) or HTTP (http.ts). */
export interface Connection {
  /** Resolves once `closing` has fired and the answers in flight are given. */
  run(closing: AbortSignal): Promise<void>;
  handleRequest?(request: IncomingMessage, response: ServerResponse): void;
}

/** Slack redelivers for five minutes, and sends a workspace's app at most 2,500 events in that time. */
const MAX_SEEN_EVENTS = 5000;

/** Routes a Bolt receiver's events and interactions to `bot`. `idle` waits for the handlers in flight. */
export function startApp(
  bot: Bot,
  workspaces: Workspaces,
  options: CommonOptions,
  transport: Pick<AppOptions, "receiver" | "authorize">,
): { idle(): Promise<void> } {
  const app = new App({
    ...transport,
    clientOptions: clientOptions(options),
    logger: sdkLogger(options.log),
    convoStore: false,
    ignoreSelf: false,
  });
  const seen = new LRUCache<string, true>({ max: MAX_SEEN_EVENTS });
  const inFlight = new Set<Promise<void>>();

  app.use(async ({ body, next }) => {
    if ("event_id" in body) {
      if (seen.has(body.event_id)) return;
      seen.set(body.event_id, true);
    }
    const work = next();
    inFlight.add(work);
    await work.finally(() => inFlight.delete(work));
  });
  app.error(async (error) => options.log.error({ err: error }, "A request from Slack could not be answered"));
  handleInteractions(app, bot, workspaces, options);
  observeEvents(app, bot, workspaces);

  return {
    async idle() {
      while (inFlight.size > 0) await Promise.allSettled(inFlight);
    },
  };
}

export function whenAborted(signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => (signal.aborted ? resolve() : signal.addEventListener("abort", () => resolve())));
}
