import PQueue from "p-queue";
import type { ChannelInfo, Directory } from "../chat/directory.ts";
import { type Account, type ChannelRef, formatChannel, type PlatformName } from "../chat/refs.ts";
import type { Core } from "../core.ts";
import { type Follow, inChannel, listFollows } from "../follows/follows.ts";
import { accountsOf, ownChannel } from "../people/people.ts";
import { likelyServers } from "../people/servers.ts";
import type { Db } from "../store/tables.ts";
import { MINUTE, SECOND } from "../time.ts";
import { rememberAnswers } from "./answers.ts";

export const RIGHTS_MS = MINUTE;
const NAMES_MS = 10 * MINUTE;
/** A page waits no longer for a platform. Its answers are still kept for the next page. */
const PATIENCE_MS = 4 * SECOND;
const QUESTIONS_AT_ONCE = 6;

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
  /** Whose allowance their fetches count against. */
  asker: Account;
  /** Whether they are in one of ALLOWED_SERVERS. Null when that could not be found out. */
  admitted: boolean | null;
  places: VisibleChannel[];
  /** The platforms that could not be asked, some of whose channels may therefore be missing. */
  silent: PlatformName[];
}

export type LoadAccess = (personId: number, now: number) => Promise<ReaderAccess>;

/** Each gives null when the platform could not be asked. */
interface Questions {
  isMember(server: string): Promise<boolean | null>;
  canSee(channel: ChannelRef): Promise<boolean | null>;
  describe(channel: ChannelRef): Promise<ChannelInfo | null>;
}

export function createAccessLoader({ store: { db }, platforms, settings, log }: Core): LoadAccess {
  const allowed = settings.ALLOWED_SERVERS;
  const recall = rememberAnswers((err) => log.warn({ err }, "Could not ask a platform who may see a channel"));

  function questionsTo(directory: Directory, who: Account, late: Promise<null>, now: number): Questions {
    const queue = new PQueue({ concurrency: QUESTIONS_AT_ONCE });
    const ask = <T>(key: string, keepMs: number, question: () => Promise<T>): Promise<T | null> =>
      Promise.race([recall(key, keepMs, now, () => queue.add(question)), late]);
    const me = formatChannel(who);
    return {
      isMember: (server) => ask(`${me} in ${server}`, RIGHTS_MS, () => directory.isMember(server)),
      canSee: (at) => ask(`${me} sees ${formatChannel(at)}`, RIGHTS_MS, async () => (await directory.rights(at)).view),
      describe: (at) => ask(formatChannel(at), NAMES_MS, () => directory.describe(at)),
    };
  }

  async function lookAs(account: Account, personId: number, late: Promise<null>, now: number): Promise<Seen> {
    const { platform } = account;
    const directory = platforms.get(platform)?.directory(account);
    if (!directory) return { admitted: false, places: [], silent: [] };
    const questions = questionsTo(directory, account, late, now);
    const servers = await likelyServers(db, personId, account, allowed);
    // A guest from another Slack workspace is no member, and still sees the channels shared with them.
    const needed = allowed !== undefined || !account.server;
    const member = await Promise.all(servers.map((server) => !needed || questions.isMember(server)));
    const open = !allowed || platform === "terminal";
    const admitted = open || anyOf(member);

    const follows = await Promise.all([
      ...servers.filter((_, i) => member[i]).map((server) => listFollows(db, { platform, server })),
      admitted ? followsOutsideServers(db, account) : [],
    ]);
    const places = await Promise.all(byChannel(follows.flat()).map((some) => placeOf(some, questions)));
    return {
      admitted,
      places: places.flatMap((place) => place || []),
      silent: member.includes(null) || places.includes(null) ? [platform] : [],
    };
  }

  return async (personId, now) => {
    const own = ownChannel(personId);
    const [accounts, follows] = await Promise.all([accountsOf(db, personId), listFollows(db, inChannel(own))]);
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<null>((resolve) => {
      timer = setTimeout(resolve, PATIENCE_MS, null);
    });
    const seen = await Promise.all(accounts.map((account) => lookAs(account, personId, late, now))).finally(() =>
      clearTimeout(timer),
    );
    // Two accounts of one person may see the same channel.
    const channels = new Map(seen.flatMap(({ places }) => places).map((place) => [place.id, place]));
    const places = [...channels.values()].sort((a, b) => a.name.localeCompare(b.name) || a.id - b.id);
    if (follows[0]) places.unshift({ id: follows[0].channelId, name: "Your feeds", platform: "web", follows });
    return {
      personId,
      asker: accounts[0] ?? own,
      admitted: !allowed || anyOf(seen.map(({ admitted }) => admitted)),
      places,
      silent: [...new Set(seen.flatMap(({ silent }) => silent))],
    };
  };
}

type Seen = Pick<ReaderAccess, "admitted" | "places" | "silent">;
type Follows = [Follow, ...Follow[]];

function anyOf(answers: (boolean | null)[]): boolean | null {
  return answers.includes(true) || (answers.includes(null) ? null : false);
}

/** The terminal's, or those in a Discord DM, where only its one person can have made them. */
async function followsOutsideServers(db: Db, { platform, id }: Account): Promise<Follow[]> {
  if (platform === "terminal") return listFollows(db, { platform });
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
  const channels = new Map<number, Follows>();
  for (const follow of follows.filter(({ delivery }) => delivery.state !== "gone")) {
    const others = channels.get(follow.channelId);
    if (others) others.push(follow);
    else channels.set(follow.channelId, [follow]);
  }
  return [...channels.values()];
}

/** False when the person may not see it, and null when the platform did not say. */
async function placeOf(follows: Follows, questions: Questions): Promise<VisibleChannel | false | null> {
  const [{ channel, channelId }] = follows;
  const visible = await questions.canSee(channel);
  if (!visible) return visible;
  const facts = await questions.describe(channel);
  const name = facts?.kind === "direct" ? "Direct messages" : `#${facts?.name ?? channel.id}`;
  return { id: channelId, name, platform: channel.platform, follows };
}
