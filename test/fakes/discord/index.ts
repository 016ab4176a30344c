// Discord's REST API and gateway on loopback, for the unmodified SDK.
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import type { Account, ChannelRef } from "../../../src/chat/refs.ts";
import type { FakeChat } from "../chat.ts";
import { type Admin, createAdmin } from "./admin.ts";
import { type DiscordFault, Faults } from "./faults.ts";
import { Gateway } from "./gateway.ts";
import { serveApi } from "./http.ts";
import { type InteractionFault, Interactions } from "./interactions.ts";
import { lookupRoutes } from "./lookups.ts";
import { messageRoutes, type Nonces } from "./messages.ts";
import { loadSchemaCheck } from "./schema.ts";
import { createWebhooks, type WebhookAdmin } from "./webhooks.ts";
import { World } from "./world.ts";

export interface FakeDiscord extends Omit<FakeChat, keyof Admin>, Admin {
  name: "discord";
  token: string;
  apiUrl: string;
  applicationId: string;
  webhooks: WebhookAdmin;
  /** Each request so far, such as `GET /channels/1`. */
  requests: string[];
  /** The commands as the bot registered them. */
  commands(): any[];
  /** The ids of the connected shards. */
  shards(): number[];
  /** When each socket of the gateway was opened, which is before it may ask for a session. */
  connectedAt: number[];
  failSends(channel: ChannelRef, ...faults: DiscordFault[]): void;
  /** The next send times out, and is stored when the returned function is called. */
  delayPost(channel: ChannelRef): () => void;
  failNextInteraction(account: Account, fault: InteractionFault): void;
  /** As if minutes had passed, after which Discord no longer knows a repeated send. */
  forgetNonces(channel?: ChannelRef): void;
  /** While on, each interaction arrives twice. */
  redeliver(on: boolean): void;
  /** Sends any gateway event to the shard of a server. */
  dispatch(server: string, event: string, data: object): void;
  /** Closes the gateway's connections with one of Discord's close codes. */
  disconnect(code: number): void;
}

/** `shards` is the number that Discord advises, and how many may open a session at once. */
export async function startFakeDiscord({ shards = 1 } = {}): Promise<FakeDiscord> {
  const server = createServer({ keepAliveTimeout: 60_000 });
  const listen = (port: number): Promise<unknown> => once(server.listen(port, "127.0.0.1"), "listening");
  await listen(0);
  const { port } = server.address() as AddressInfo;
  const origin = `http://127.0.0.1:${port}`;
  const url = `ws://127.0.0.1:${port}`;

  const world = new World();
  const gateway = new Gateway(world, server, url);
  const interactions = new Interactions(world, gateway);
  const faults = new Faults();
  const nonces: Nonces = new Map();
  const requests: string[] = [];
  const webhooks = createWebhooks(world, gateway, faults);
  const routes = [
    ...webhooks.routes,
    ...messageRoutes(world, gateway, faults, nonces),
    ...interactions.routes(),
    ...lookupRoutes(world, { url, shards }),
  ];
  server.on("request", serveApi(world, routes, await loadSchemaCheck(), requests));

  async function stop(): Promise<void> {
    const closed = new Promise((resolve) => server.close(resolve));
    gateway.disconnect();
    server.closeAllConnections();
    await closed;
  }

  const { token, applicationId, violations } = world;
  const apiUrl = `${origin}/api`;
  return {
    ...createAdmin({ world, gateway, interactions, origin }),
    ...{ token, apiUrl, applicationId, requests, violations },
    name: "discord",
    webhooks: webhooks.admin,
    acknowledgements: interactions.acknowledgements,
    env: { DISCORD_TOKEN: token, DISCORD_API_URL: apiUrl },
    connected: () => gateway.sessions.size > 0,
    commands: () => world.commands,
    shards: () => [...gateway.sessions.values()].map(({ shard }) => shard[0]).sort(),
    connectedAt: gateway.connectedAt,
    failSends: (channel, ...coming) => faults.add(channel.id, coming),
    delayPost({ id }) {
      faults.add(id, ["late"]);
      return () => faults.land(id);
    },
    failNextInteraction: ({ id }, fault) => void interactions.faults.set(id, fault),
    attempts: (channel) => faults.attempts(channel.id),
    forgetNonces(channel) {
      for (const [nonce, { message }] of nonces)
        if (!channel || message.channel_id === channel.id) nonces.delete(nonce);
    },
    setAcknowledgeDeadline(ms) {
      interactions.deadlineMs = ms;
    },
    redeliver(on) {
      interactions.redeliver = on;
    },
    dispatch: (guildId, event, data) => gateway.dispatch(guildId, event, data),
    disconnect: (code) => gateway.disconnect(code),
    async setDown(down) {
      if (down) await stop();
      else if (!server.listening) await listen(port);
    },
    close: stop,
  };
}
