import { refOf } from "../../channels/channels.ts";
import type { Caller } from "../../chat/bot.ts";
import type { ChannelRef } from "../../chat/refs.ts";
import { findPerson } from "../../people/people.ts";
import { candidateServers } from "../../people/servers.ts";
import type { Settings } from "../../settings/settings.ts";
import type { Db } from "../../store/tables.ts";

type Sharer = Pick<Caller, "account" | "channel" | "directory">;
type Allowlist = Pick<Settings, "ALLOWED_SERVERS">;

/** Each channel that is checked may cost a request to the platform. */
const MAX_CHECKED = 50;
/** As many as a Discord menu holds. */
const MAX_OFFERED = 25;

/** Whether a share may go to this server: from a server only to itself, and from a DM to the sharer's servers. */
export async function mayShareInServer(db: Db, settings: Allowlist, sharer: Sharer, server: string): Promise<boolean> {
  if (sharer.channel.server) return server === sharer.channel.server;
  return (await serversOf(db, settings, sharer)).includes(server);
}

/** The open channels that the bot has posted in, and in which the sharer may post too. */
export async function shareableChannels(
  db: Db,
  settings: Allowlist,
  sharer: Sharer,
): Promise<{ channel: ChannelRef; name: string }[]> {
  const { directory } = sharer;
  const candidates = await serversOf(db, settings, sharer);
  const isMember = await Promise.all(candidates.map((server) => directory.isMember(server)));
  const servers = candidates.filter((_, i) => isMember[i]);
  if (servers.length === 0) return [];
  const rows = await db
    .selectFrom("channels")
    .select(["platform", "server", "ref"])
    .where((is) => is.and({ platform: sharer.channel.platform, state: "open" }))
    .where("server", "in", servers)
    .orderBy("id")
    .limit(MAX_CHECKED)
    .execute();
  const shareable: { channel: ChannelRef; name: string }[] = [];
  for (const channel of rows.map(refOf)) {
    const info = (await directory.rights(channel)).post && (await directory.describe(channel));
    if (info && shareable.push({ channel, name: info.name }) === MAX_OFFERED) break;
  }
  return shareable;
}

async function serversOf(db: Db, settings: Allowlist, { account }: Sharer): Promise<string[]> {
  return candidateServers(db, await findPerson(db, account), account, settings);
}
