import type { Account, ChannelRef, PlatformName } from "../chat/refs.ts";
import type { Db } from "../store/tables.ts";

/** Up to this many servers, the platform is asked about each. */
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
 * The servers that an account may be in. A bot cannot ask for a person's servers, only about each in turn, so among
 * many these are the ones where the person has asked for the reader.
 */
export async function candidateServers(
  db: Db,
  personId: number,
  account: Account,
  allowed?: string[],
): Promise<string[]> {
  const permitted = (server: string): boolean => allowed?.includes(server) ?? true;
  if (account.server) return [account.server].filter(permitted);
  // Discord's ids are numbers, and Slack's are not.
  const all = allowed?.filter((server) => /^\d+$/.test(server)) ?? (await knownServers(db, account.platform));
  if (all.length <= MAX_SERVERS_ASKED) return all;
  const visits = await db
    .selectFrom("visits")
    .select("server")
    .where("personId", "=", personId)
    .where("platform", "=", account.platform)
    .execute();
  return visits.map(({ server }) => server).filter(permitted);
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
