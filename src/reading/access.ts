import PQueue from "p-queue";
import type { ChannelInfo, Directory } from "../chat/directory.ts";
import { type Account, type ChannelRef, formatChannel, type PlatformName } from "../chat/refs.ts";
import { PLATFORM_TRAITS } from "../chat/traits.ts";
import type { Core } from "../core.ts";
import { type Follow, inChannel, listFollows } from "../follows/follows.ts";
import { groupBy } from "../group-by.ts";
import { accountsOf, ownChannel } from "../people/people.ts";
import { anyOf, candidateServers } from "../people/servers.ts";
import type { Db } from "../store/tables.ts";
import { MINUTE, SECOND, withTimeout } from "../time.ts";
import { createDirectoryCache } from "./directory-cache.ts";

export const RIGHTS_TTL_MS = MINUTE;
const NAMES_TTL_MS = 10 * MINUTE;
/** How long a page waits for a platform. An answer that comes later is still cached for the next page. */
const TIMEOUT_MS = 4 * SECOND;
const LOOKUP_CONCURRENCY = 6;

/** A channel that a person can see, or their own follows. */
export interface VisibleChannel {
  id: number;
  name: string;
  platform: PlatformName;
  follows: Follow[];
}

/** All that one person may read just now. */
export interface ReaderAccess {
  personId: number;
  /** The account whose rate limit their fetches count against. */
  account: Account;
  /** Whether they are in one of ALLOWED_SERVERS. Null when that could not be found out. */
  admitted: boolean | null;
  channels: VisibleChannel[];
  /** The platforms that could not be asked, some of whose channels may therefore be missing. */
  unreachable: PlatformName[];
}

export type LoadAccess = (personId: number, now: number) => Promise<ReaderAccess>;

/** Each gives null when the platform could not be asked. */
interface CachedDirectory {
  isMember(server: string): Promise<boolean | null>;
  canSee(channel: ChannelRef): Promise<boolean | null>;
  describe(channel: ChannelRef): Promise<ChannelInfo | null>;
}

export function createAccessLoader({
  store: { db },
  platforms,
  settings,
  log,
}: Pick<Core, "store" | "platforms" | "settings" | "log">): LoadAccess {
  const allowed = settings.ALLOWED_SERVERS;
  const cache = createDirectoryCache((err) => log.warn({ err }, "Could not ask a platform who may see a channel"));

  function cachedDirectory(
    directory: Directory,
    account: Account,
    timeout: Promise<null>,
    now: number,
  ): CachedDirectory {
    const queue = new PQueue({ concurrency: LOOKUP_CONCURRENCY });
    const cached = <T>(key: string, ttlMs: number, lookup: () => Promise<T>): Promise<T | null> =>
      Promise.race([cache(key, ttlMs, now, () => queue.add(lookup)), timeout]);
    const accountId = formatChannel(account);
    return {
      isMember: (server) => cached(`${accountId} in ${server}`, RIGHTS_TTL_MS, () => directory.isMember(server)),
      canSee: (at) =>
        cached(`${accountId} sees ${formatChannel(at)}`, RIGHTS_TTL_MS, async () => (await directory.rights(at)).view),
      describe: (at) => cached(formatChannel(at), NAMES_TTL_MS, () => directory.describe(at)),
    };
  }

  async function loadAccountAccess(
    account: Account,
    personId: number,
    timeout: Promise<null>,
    now: number,
  ): Promise<AccountAccess> {
    const { platform } = account;
    const directory = platforms.get(platform)?.directory(account);
    if (!directory) return { admitted: false, channels: [], unreachable: [] };
    const lookups = cachedDirectory(directory, account, timeout, now);
    const servers = await candidateServers(db, personId, account, settings);
    // A guest from another Slack workspace is no member, and still sees the channels shared with them.
    const mustBeMember = allowed !== undefined || !account.server;
    const member = await Promise.all(servers.map((server) => !mustBeMember || lookups.isMember(server)));
    const unrestricted = !allowed || PLATFORM_TRAITS[platform].operatorOnly;
    const admitted = unrestricted || anyOf(member);

    const follows = await Promise.all([
      ...servers.filter((_, i) => member[i]).map((server) => listFollows(db, { platform, server })),
      admitted ? followsOutsideServers(db, account) : [],
    ]);
    const channels = await Promise.all(byChannel(follows.flat()).map((some) => visibleChannel(some, lookups)));
    return {
      admitted,
      channels: channels.flatMap((channel) => channel || []),
      unreachable: member.includes(null) || channels.includes(null) ? [platform] : [],
    };
  }

  return async (personId, now) => {
    const own = ownChannel(personId);
    const [accounts, follows] = await Promise.all([accountsOf(db, personId), listFollows(db, inChannel(own))]);
    const perAccount = await withTimeout(TIMEOUT_MS, (timeout) =>
      Promise.all(accounts.map((account) => loadAccountAccess(account, personId, timeout, now))),
    );
    // Two accounts of one person may see the same channel.
    const byId = new Map(perAccount.flatMap(({ channels }) => channels).map((channel) => [channel.id, channel]));
    const channels = [...byId.values()].sort((a, b) => a.name.localeCompare(b.name) || a.id - b.id);
    if (follows[0]) channels.unshift({ id: follows[0].channelId, name: "Your feeds", platform: "web", follows });
    return {
      personId,
      account: accounts[0] ?? own,
      admitted: !allowed || anyOf(perAccount.map(({ admitted }) => admitted)),
      channels,
      unreachable: [...new Set(perAccount.flatMap(({ unreachable }) => unreachable))],
    };
  };
}

type AccountAccess = Pick<ReaderAccess, "admitted" | "channels" | "unreachable">;
type Follows = [Follow, ...Follow[]];

/**
 * The terminal's follows, or those of the person's Discord DM. A DM is known as theirs because only they can have made
 * a follow in it.
 */
async function followsOutsideServers(db: Db, { platform, id }: Account): Promise<Follow[]> {
  if (PLATFORM_TRAITS[platform].operatorOnly) return listFollows(db, { platform });
  const made = await db
    .selectFrom("follows")
    .innerJoin("channels", "channels.id", "follows.channelId")
    .select(["platform", "server", "ref"])
    .distinct()
    .where("madeBy", "=", id)
    .execute();
  const direct = made.filter((channel) => channel.platform === platform && !channel.server);
  return (await Promise.all(direct.map((channel) => listFollows(db, channel)))).flat();
}

function byChannel(follows: Follow[]): Follows[] {
  const present = follows.filter(({ delivery }) => delivery.state !== "gone");
  return [...groupBy(present, ({ channelId }) => channelId).values()];
}

/** False when the person may not see it, and null when the platform did not say. */
async function visibleChannel(follows: Follows, lookups: CachedDirectory): Promise<VisibleChannel | false | null> {
  const [{ channel, channelId }] = follows;
  const visible = await lookups.canSee(channel);
  if (!visible) return visible;
  const info = await lookups.describe(channel);
  const name = info?.kind === "direct" ? "Direct messages" : `#${info?.name ?? channel.id}`;
  return { id: channelId, name, platform: channel.platform, follows };
}
