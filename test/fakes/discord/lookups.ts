// The routes about the application, servers, members and channels.
import { enforce, Refusal, type Route } from "./http.ts";
import { commandFaults } from "./limits.ts";
import { Bit, type Channel, type Guild, type World } from "./world.ts";

export function visibleChannel(world: World, id: string): Channel {
  const channel = world.channels.get(id);
  if (!channel || world.deleted.has(id)) throw new Refusal(404, 10003, "Unknown Channel");
  if (!world.botMay(channel, Bit.view)) throw new Refusal(403, 50001, "Missing Access");
  return channel;
}

export function lookupRoutes(world: World, gateway: { url: string; shards: number }): Route[] {
  function guild(id: string): Guild {
    const found = world.guilds.get(id);
    if (!found?.members.has(world.bot.id)) throw new Refusal(404, 10004, "Unknown Guild");
    return found;
  }

  function refuse(status: number, code: number, message: string): never {
    throw new Refusal(status, code, message);
  }

  const session_start_limit = {
    total: 1000,
    remaining: 1000,
    reset_after: 86_400_000,
    max_concurrency: gateway.shards,
  };
  return [
    [/^GET \/gateway\/bot$/, () => ({ ...gateway, session_start_limit })],
    [/^GET \/users\/@me$/, () => world.bot],
    [/^GET \/applications\/@me$/, () => ({ id: world.applicationId, name: "Feedkeep", bot: world.bot })],
    [
      /^PUT \/applications\/(\d+)\/commands$/,
      ({ body }, id) => {
        enforce(id === world.applicationId ? commandFaults(body) : ["another application's id"]);
        world.commands = body;
        return body;
      },
    ],
    [
      /^POST \/users\/@me\/channels$/,
      ({ body }) =>
        world.directChannel(world.users.get(body.recipient_id) ?? refuse(400, 50033, "Invalid Recipient(s)")),
    ],
    [/^GET \/guilds\/(\d+)$/, (_, id) => ({ ...guild(id), members: undefined })],
    [
      /^GET \/guilds\/(\d+)\/members\/search$/,
      ({ query }, id) =>
        [...guild(id).members.values()].filter(({ user }) =>
          [user.username, user.global_name].some((name) => name?.toLowerCase().startsWith(query.get("query")!)),
        ),
    ],
    [
      /^GET \/guilds\/(\d+)\/members\/(\d+)$/,
      (_, id, user) => guild(id).members.get(user) ?? refuse(404, 10007, "Unknown Member"),
    ],
    [
      /^GET \/guilds\/(\d+)\/threads\/active$/,
      (_, id) => ({
        threads: world.channelsOf(guild(id).id).filter((channel) => channel.thread_metadata?.archived === false),
      }),
    ],
    [/^GET \/channels\/(\d+)$/, (_, id) => visibleChannel(world, id)],
    [
      /^GET \/channels\/(\d+)\/thread-members\/(\d+)$/,
      (_, id, user_id) =>
        world.threadMembers.has(`${id}/${user_id}`) ? { id, user_id } : refuse(404, 10007, "Unknown Member"),
    ],
    [
      /^GET \/channels\/(\d+)\/threads\/archived\/public$/,
      ({ query }, id) => {
        const parent = visibleChannel(world, id);
        if (!world.botMay(parent, Bit.history)) refuse(403, 50001, "Missing Access");
        const when = (thread: Channel): string => thread.thread_metadata!.archive_timestamp;
        const limit = Number(query.get("limit") ?? 50);
        const threads = world
          .channelsOf(parent.guild_id!)
          .filter((thread) => thread.parent_id === id && thread.thread_metadata?.archived)
          .filter((thread) => !query.has("before") || when(thread) < query.get("before")!)
          .sort((a, b) => when(b).localeCompare(when(a)));
        return { threads: threads.slice(0, limit), has_more: threads.length > limit };
      },
    ],
  ];
}
