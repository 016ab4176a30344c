import type { Platform } from "../../src/chat/platform.ts";
import type { Log } from "../../src/log.ts";
import { createApi, createReplyClients } from "./api.ts";
import { createDirectory } from "./directory/directory.ts";
import { createResources } from "./directory/resources.ts";
import { createGateway, type Shards } from "./gateway/connection.ts";
import { readEvent } from "./gateway/events.ts";
import { registerCommands } from "./gateway/registration.ts";
import { createAnswerer } from "./interactions/answer.ts";
import { readBack } from "./read-back.ts";
import { createSender } from "./sending/sender.ts";
import { apiRoot } from "./setup.ts";
import { createWebhookMessages } from "./webhooks/messages.ts";

export interface DiscordOptions {
  token: string;
  /** Without the version, such as `https://discord.com/api`. */
  apiUrl?: string;
  /** This process's part of the gateway. By default, as many shards as Discord advises. */
  shards?: Shards;
  /** How long one request may take. */
  timeoutMs?: number;
  log: Log;
}

export function createDiscord({ token, apiUrl, shards, timeoutMs = 10_000, log }: DiscordOptions): Platform {
  const apiOptions = { token, apiUrl: apiRoot(apiUrl), timeoutMs };
  const api = createApi(apiOptions);
  const gateway = createGateway(apiOptions, shards, log);
  const resources = createResources(api, gateway.cache);
  const webhookMessages = createWebhookMessages(api, resources);
  const closing = new AbortController();
  const inFlight = new Set<Promise<void>>();

  function track(work: Promise<void>): void {
    const tracked = work
      .catch((err: unknown) => log.error({ err }, "Could not handle an event from Discord"))
      .finally(() => inFlight.delete(tracked));
    inFlight.add(tracked);
  }

  return {
    name: "discord",
    sender: createSender(api, resources, webhookMessages),
    readBack: (channel, messageId) => readBack(api, resources, webhookMessages, channel.id, messageId),
    directory: (account) => createDirectory(api, resources, account.id),

    listen(bot) {
      const answer = createAnswerer({ bot, api, resources, replies: createReplyClients(apiOptions), log });
      let mustRegister = shards?.ids.includes(0) ?? true;
      return gateway.run((packet, botId) => {
        if (closing.signal.aborted) return;
        if (packet.t === "READY" && mustRegister) {
          mustRegister = false;
          track(registerCommands(api, packet.d.application.id, bot, log, closing.signal));
        } else if (packet.t === "INTERACTION_CREATE") {
          track(answer(packet.d));
        } else {
          track(readEvent(packet, botId, resources).then((event) => event && bot.observe(event)));
        }
      });
    },

    async close() {
      closing.abort();
      await Promise.all(inFlight);
      await gateway.close();
    },
  };
}
