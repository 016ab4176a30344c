import type { Account, ChannelRef, PlatformName } from "../chat/refs.ts";
import { allowedDiscordServers, isServerAllowed } from "../settings/allowed-servers.ts";
import type { Settings } from "../settings/settings.ts";
import type { Db } from "../store/tables.ts";

/** With at most this many servers, the platform is asked about a person's membership in every one. */
const MAX_SERVERS_ASKED = 20;

/** Notes that the person was seen in a server, as a row of `visits`. */
export async function recordServer(
  db: Db,
  personId: number,
  { platform, server }: Pick<ChannelRef, "platform" | "server">,
): Promise<void> {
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
 * person has typed `/feedkeep reader`, or that Discord listed when they signed in with it.
 */
export async function candidateServers(
  db: Db,
  personId: number,
  account: Account,
  settings: Pick<Settings, "ALLOWED_SERVERS">,
): Promise<string[]> {
  const isAllowed = (server: string): boolean => isServerAllowed(settings, server);
  if (account.server) return [account.server].filter(isAllowed);
  const all = allowedDiscordServers(settings) ?? (await knownServers(db, account.platform, MAX_SERVERS_ASKED + 1));
  if (all.length <= MAX_SERVERS_ASKED) return all;
  const visits = await db
    .selectFrom("visits")
    .select("server")
    .where("personId", "=", personId)
    .where("platform", "=", account.platform)
    .execute();
  return visits.map(({ server }) => server).filter(isAllowed);
}

/** Of the servers that a platform lists for a person, those that are allowed, or else in which a feed was followed. */
export async function servedAmong(
  db: Db,
  platform: PlatformName,
  servers: string[],
  settings: Pick<Settings, "ALLOWED_SERVERS">,
): Promise<string[]> {
  if (settings.ALLOWED_SERVERS || servers.length === 0) {
    return servers.filter((server) => isServerAllowed(settings, server)).slice(0, MAX_SERVERS_ASKED);
  }
  return knownServers(db, platform, MAX_SERVERS_ASKED, servers);
}

/** Joins answers about membership: true if any is, and null if none is but one is unknown. */
export function anyOf(answers: (boolean | null)[]): boolean | null {
  return answers.includes(true) || (answers.includes(null) ? null : false);
}

async function knownServers(db: Db, platform: PlatformName, limit: number, among?: string[]): Promise<string[]> {
  const channels = await db
    .selectFrom("channels")
    .select("server")
    .distinct()
    .where("platform", "=", platform)
    .where("server", ">", "")
    .$if(among !== undefined, (query) => query.where("server", "in", among ?? []))
    .limit(limit)
    .execute();
  return channels.map(({ server }) => server);
}
