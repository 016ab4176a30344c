import type { Server } from "node:http";
import { type WebSocket, WebSocketServer } from "ws";
import { Bit, type Channel, type Guild, isThread, type World } from "./world.ts";

export const Intent = { none: 0, guilds: 1 << 0, guildReactions: 1 << 10, directReactions: 1 << 13 };
/** Members, presences and message content. */
const PRIVILEGED = (1 << 1) | (1 << 8) | (1 << 15);

interface Session {
  sequence: number;
  intents: number;
  shard: [number, number];
}

export class Gateway {
  readonly sessions = new Map<WebSocket, Session>();
  readonly connectedAt: number[] = [];
  readonly #sockets: WebSocketServer;

  constructor(
    private readonly world: World,
    server: Server,
    private readonly url: string,
  ) {
    this.#sockets = new WebSocketServer({ server });
    this.#sockets.on("connection", (socket) => {
      this.connectedAt.push(Date.now());
      socket.send(JSON.stringify({ op: 10, d: { heartbeat_interval: 41_250 } }));
      socket.on("error", () => socket.terminate());
      socket.on("close", () => this.sessions.delete(socket));
      socket.on("message", (data) => {
        const { op, d } = JSON.parse(String(data));
        if (op === 1) socket.send(JSON.stringify({ op: 11 }));
        if (op === 2) this.#identify(socket, d);
        // No session can be resumed.
        if (op === 6) socket.send(JSON.stringify({ op: 9, d: false }));
      });
    });
  }

  /** The sockets that get a server's events, or those of DMs. */
  listeners(guildId: string | undefined, intent = Intent.none): WebSocket[] {
    return [...this.sessions]
      .filter(([, session]) => (session.intents & intent) === intent && serves(session, guildId))
      .map(([socket]) => socket);
  }

  dispatch(guildId: string | undefined, event: string, data: object, intent = Intent.guilds): void {
    for (const socket of this.listeners(guildId, intent)) this.#send(socket, event, data);
  }

  describe(guild: Guild): object {
    const channels = this.world.channelsOf(guild.id);
    return {
      ...guild,
      unavailable: false,
      members: [guild.members.get(this.world.bot.id)],
      channels: channels.filter((channel) => !isThread(channel)).map((channel) => this.obfuscate(channel)),
      threads: channels.filter((channel) => channel.thread_metadata?.archived === false),
    };
  }

  /** Of a channel that the bot may not view, the gateway tells little more than that it exists. */
  obfuscate(channel: Channel): Channel {
    if (isThread(channel) || this.world.botMay(channel, Bit.view)) return channel;
    const hidden = { id: channel.guild_id!, type: 0, allow: "0", deny: String(Bit.view) } as const;
    return { ...channel, name: "___hidden___", flags: 1 << 17, permission_overwrites: [hidden] };
  }

  /** Without a code, the connections just break. */
  disconnect(code?: number): void {
    for (const socket of this.#sockets.clients) {
      if (code) socket.close(code);
      else socket.terminate();
    }
    this.sessions.clear();
  }

  #identify(socket: WebSocket, { token, intents, shard = [0, 1] }: any): void {
    const { bot, applicationId } = this.world;
    const refusal = token !== this.world.token ? 4004 : intents & PRIVILEGED ? 4014 : shard[0] >= shard[1] ? 4010 : 0;
    if (refusal) return void socket.close(refusal);

    const session = { sequence: 0, intents, shard };
    this.sessions.set(socket, session);
    const guilds = [...this.world.guilds.values()].filter(
      ({ id, members }) => members.has(bot.id) && serves(session, id),
    );
    this.#send(socket, "READY", {
      v: 10,
      user: bot,
      shard,
      session_id: this.world.newId(),
      resume_gateway_url: this.url,
      application: { id: applicationId, flags: 0 },
      guilds: guilds.map(({ id }) => ({ id, unavailable: true })),
    });
    for (const guild of guilds) this.#send(socket, "GUILD_CREATE", this.describe(guild));
  }

  #send(socket: WebSocket, t: string, d: object): void {
    socket.send(JSON.stringify({ op: 0, t, d, s: ++this.sessions.get(socket)!.sequence }));
  }
}

function serves({ shard: [id, count] }: Session, guildId = "0"): boolean {
  return Number((BigInt(guildId) >> 22n) % BigInt(count)) === id;
}
