import type { Account, ChannelRef, PlatformName } from "../chat/refs.ts";
import { allowedDiscordServers, isServerAllowed } from "../settings/allowed-servers.ts";
import type { Settings } from "../settings/settings.ts";
import type { Db } from "../store/tables.ts";

/** With at most this many servers, the platform is asked about a person's membership in every one. */
const MAX_SERVERS_ASKED = 20;

export async function recordVisit(db: Db, personId: number, { platform, server }: ChannelRef): Promise<void> {
  if (!server) return;
  await db
    .insertInto("visits")
    .values({ personId, platform, server })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}

/**
 * The servers in which to check an account's membership. Discord cannot list a person's servers for a bot, only answer
 * for one server at a time. With more than MAX_SERVERS_ASKED, only those in `visits` are checked: the servers where the
 * person has typed `/feedkeep reader`.
 */
export async function candidateServers(
  db: Db,
  personId: number,
  account: Account,
  settings: Pick<Settings, "ALLOWED_SERVERS">,
): Promise<string[]> {
  const isAllowed = (server: string): boolean => isServerAllowed(settings, server);
  if (account.server) return [account.server].filter(isAllowed);
  const all = allowedDiscordServers(settings) ?? (await knownServers(db, account.platform));
  if (all.length <= MAX_SERVERS_ASKED) return all;
  const visits = await db
    .selectFrom("visits")
    .select("server")
    .where("personId", "=", personId)
    .where("platform", "=", account.platform)
    .execute();
  return visits.map(({ server }) => server).filter(isAllowed);
}

async function knownServers(db: Db, platform: PlatformName): Promise<string[]> {
  const channels = await db
    .selectFrom("channels")
    .select("server")
    .distinct()
    .where("platform", "=", platform)
    .where("server", ">", "")
    .limit(MAX_SERVERS_ASKED + 1)
    .execute();
  return channels.map(({ server }) => server);
}
