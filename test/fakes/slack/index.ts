// A Slack on loopback, for the unmodified SDK. It holds the bot to Slack's limits, scopes and deadlines.
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout } from "node:timers/promises";
import { PATHS } from "../../../adapters/slack/manifest.ts";
import type { Catalog } from "../../../src/chat/bot.ts";
import type { Account, ChannelRef } from "../../../src/chat/refs.ts";
import type { FakeChat, SeatOptions, Shown } from "../chat.ts";
import { Answers } from "./answers.ts";
import { Link } from "./link.ts";
import { createSeat, type SlackSeat } from "./seat.ts";
import { APP_TOKEN, createWeb, OAUTH_APP } from "./web.ts";
import { type Channel, type Person, type SlackFault, World } from "./world.ts";

export interface FakeSlack extends FakeChat {
  /** The same as `env`, as `createSlack` takes it. */
  tokens: { botToken: string; appToken: string; apiUrl: string };
  /** The app's credentials, for many workspaces. */
  oauth: typeof OAUTH_APP;
  /** The name of each Web API method that was called. */
  calls: string[];
  /** A person is an admin unless `manage` is false. Until `install`, the bot is no part of `elsewhere`. */
  seat(options?: SeatOptions): SlackSeat;
  /** Opens the person's Home tab. What it shows can be clicked. */
  home(seat: SlackSeat): Promise<Shown>;
  /** By default public, with the bot in it. */
  addChannel(traits?: { private?: boolean; botInside?: boolean }): ChannelRef;
  setPerson(account: Account, traits: Partial<Pick<Person, "name" | "timeZone" | "admin" | "guest">>): void;
  failSends(channel: ChannelRef, ...faults: SlackFault[]): void;
  /** The next post to this channel gets HTTP 504, and is stored only when the returned function is called. */
  delayPost(channel: ChannelRef): () => void;
  /** History shows no newer message until the returned function is called. */
  delayHistory(channel: ChannelRef): () => void;
  /** Invites the bot to a channel, or removes it. */
  setMember(channel: ChannelRef, inside: boolean): Promise<void>;
  /** Gives a channel a new id, as sharing it through Slack Connect does. Its seats move with it. */
  changeId(channel: ChannelRef): Promise<ChannelRef>;
  /** Goes through the install flow as a browser would. From then on, Slack reaches the bot at `publicUrl`. */
  install(publicUrl: string, options?: { elsewhere?: boolean }): Promise<Response>;
  /** For a bot that was installed in an earlier run: Slack reaches it at `publicUrl` with no install flow. */
  reachAt(publicUrl: string): void;
  uninstall(options?: { elsewhere?: boolean }): Promise<void>;
  /** Sends the last event once more, with the same id. */
  redeliver(): Promise<void>;
  askToReconnect(): void;
  /** How many modals and Home tabs this person has open. */
  openViews(account: Account): number;
  /** Ends the life of this person's triggers and response addresses. */
  expire(account: Account): void;
  revokeScope(scope: string): void;
  /** From now on, a message that was sent under another name cannot be deleted in this channel. */
  keepCustomized(channel: ChannelRef): void;
  /** One of Slack's error codes for each coming call of a method. An empty one lets that call through. */
  failCalls(method: string, ...codes: string[]): void;
}

/** The options stand for the app's manifest, which by default has the program's own commands. */
export async function startFakeSlack(app: { commandPrefix?: string; catalog?: Catalog } = {}): Promise<FakeSlack> {
  const world = new World();
  const answers = new Answers(world);
  const errors = new Map<string, string[]>();
  const server = createServer(createWeb(world, answers, errors));
  // On a busy machine, closing idle connections would race with the next request and pass for a fault.
  server.keepAliveTimeout = 0;
  const link = new Link(world, server);
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as AddressInfo;
  world.origin = `http://127.0.0.1:${port}`;

  const { commandPrefix = "" } = app;
  const shortcuts = async () => (app.catalog ?? (await import("../../../commands/table.ts")).catalog).shortcuts;
  const teamOf = (options?: { elsewhere?: boolean }) => world.teams[options?.elsewhere ? 1 : 0]!;
  const home = teamOf();
  const tokens = { botToken: home.token, appToken: APP_TOKEN, apiUrl: `${world.origin}/api/` };
  const channelAt = ({ id }: ChannelRef): Channel => world.channels.get(id)!;
  const refOf = ({ team, id }: Channel): ChannelRef => ({ platform: "slack", server: team, id });

  /** An event that nobody is connected to hear is lost. */
  async function announce(channel: Channel, what: string, fields: object = {}): Promise<void> {
    const type = what.includes("_") ? what : `${channel.private ? "group" : "channel"}_${what}`;
    if (link.connected()) await link.emit(channel.team, { type, channel: channel.id, ...fields });
  }
  const announceJoin = (channel: Channel) =>
    announce(channel, "member_joined_channel", { user: world.team(channel.team).botUser });

  async function stop(): Promise<void> {
    const closed = new Promise((resolve) => server.close(resolve));
    link.cut();
    server.closeAllConnections();
    await closed;
    // A client that has not yet seen its idle connection end would send its next request into it.
    await setTimeout(20);
  }

  return {
    name: "slack",
    env: {
      SLACK_BOT_TOKEN: tokens.botToken,
      SLACK_APP_TOKEN: tokens.appToken,
      SLACK_API_URL: tokens.apiUrl,
      ...(commandPrefix && { SLACK_COMMAND_PREFIX: commandPrefix }),
    },
    tokens,
    oauth: OAUTH_APP,
    calls: world.calls,
    violations: world.violations,
    acknowledgements: link.acknowledgements,
    connected: () => link.connected(),
    setAcknowledgeDeadline(ms: number) {
      link.deadlineMs = ms;
    },

    seat(options = {}) {
      const person = options.account ? world.people.get(options.account.id)! : world.addPerson(teamOf(options).id);
      if (options.manage !== undefined) person.admin = options.manage;
      const given =
        options.channel === "direct"
          ? world.direct(person.team, person.id)
          : options.channel && channelAt(options.channel);
      const channel = given ?? world.addChannel(options.elsewhere ? teamOf(options).id : person.team);
      channel.name = options.name ?? channel.name;
      return createSeat({ world, answers, link, commandPrefix, shortcuts }, person, channel);
    },
    restoreSeat({ account, channel: { id, server }, posts }) {
      for (const used of [account.id, id]) world.reserve(used);
      const person = world.people.get(account.id) ?? world.addPerson(server, account.id);
      for (const { id: ts, raw: content } of posts) {
        world.messages.set(ts, { ts, channel: id, content, pings: [], edits: 0 });
      }
      return createSeat({ world, answers, link, commandPrefix, shortcuts }, person, world.addChannel(server, { id }));
    },
    home: (seat) => seat.home(),
    addChannel: (traits) => refOf(world.addChannel(home.id, traits)),
    setPerson: ({ id }, traits) => void Object.assign(world.people.get(id)!, traits),

    // Slack has no group that cannot be mentioned, other than a disabled one.
    addRole(name, { mentionable = true } = {}) {
      const group = { id: world.newId("S"), name, handle: name.replaceAll(" ", "-"), disabled: !mentionable };
      world.groups.push(group);
      return { id: group.id, typed: `<!subteam^${group.id}|@${group.handle}>` };
    },

    // Only a guest cannot read a public channel, and only a member can read a private one.
    limit(account, ref, to) {
      const channel = channelAt(ref);
      channel.outsiders.set(account.id, to);
      channel.private = ![...channel.outsiders.values()].includes("view");
      for (const [id, allowed] of channel.outsiders) {
        if (allowed === "nothing" && !channel.private) world.people.get(id)!.guest = true;
      }
    },

    setChannel(ref, state, { quietly = false } = {}) {
      const channel = channelAt(ref);
      const before = channel.state;
      channel.state = state;
      if (quietly) return;
      if (state === "archived") void announce(channel, "archive");
      else if (state === "gone") void announce(channel, "deleted");
      else if (state === "open") void (before === "archived" ? announce(channel, "unarchive") : announceJoin(channel));
    },

    setMember(ref, inside) {
      const channel = channelAt(ref);
      channel.botInside = inside;
      return inside ? announceJoin(channel) : announce(channel, "left");
    },

    async changeId(ref) {
      const channel = channelAt(ref);
      channel.id = world.newId("C");
      world.channels.delete(ref.id);
      world.channels.set(channel.id, channel);
      for (const message of world.messagesIn(ref.id)) message.channel = channel.id;
      await link.emit(channel.team, { type: "channel_id_changed", old_channel_id: ref.id, new_channel_id: channel.id });
      return refOf(channel);
    },

    async install(publicUrl, options) {
      const start = await fetch(publicUrl + PATHS.install, { redirect: "manual" });
      const asked = new URL(start.headers.get("location")!).searchParams;
      const team = teamOf(options);
      team.scopes = asked.get("scope")!.split(",");
      link.publicUrl = publicUrl;
      const back = `${asked.get("redirect_uri")}?${new URLSearchParams({ code: team.id, state: asked.get("state")! })}`;
      return fetch(back, { headers: { cookie: start.headers.get("set-cookie")!.split(";")[0]! } });
    },

    reachAt(publicUrl) {
      link.publicUrl = publicUrl;
    },

    async uninstall(options) {
      const team = teamOf(options);
      team.installed = false;
      await link.emit(team.id, { type: "tokens_revoked", tokens: { bot: [team.botUser] } });
      await link.emit(team.id, { type: "app_uninstalled" });
    },

    redeliver: () => link.redeliver(),
    openViews: ({ id }) => [...world.views.values()].filter(({ user }) => user === id).length,
    askToReconnect: () => link.askToReconnect(),
    expire: ({ id }) => answers.expire(id),
    keepCustomized({ id }) {
      world.channels.get(id)!.keepsCustomized = true;
    },
    revokeScope(scope) {
      home.scopes = home.scopes.filter((each) => each !== scope);
    },
    failCalls: (method, ...codes) => void errors.set(method, codes),
    failSends: (channel, ...faults) => void channelAt(channel).faults.push(...faults),
    delayPost(channel) {
      channelAt(channel).faults.push("late");
      return () => channelAt(channel).latePosts.shift()!();
    },
    delayHistory(channel) {
      channelAt(channel).historyEndsAt = world.newTs();
      return () => {
        channelAt(channel).historyEndsAt = undefined;
      };
    },
    failChanges(channel) {
      channelAt(channel).failingChanges = true;
    },
    attempts: (channel) => [...channelAt(channel).attempts],

    async setDown(down) {
      if (down) await stop();
      else if (!server.listening) await once(server.listen(port, "127.0.0.1"), "listening");
    },
    close: stop,
  };
}
