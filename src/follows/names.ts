// A follow whose feed has no title goes by its address in lists and notices, and by its host in posts.
import { followName, goesByAddress, listedName, type NameSources } from "../options/name.ts";
import { type FollowOptions, readOptions } from "../options/options.ts";
import { idList } from "../store/id-list.ts";
import type { Db } from "../store/tables.ts";

interface Named {
  options: FollowOptions;
  importedTitle: string | null;
  feed: Pick<NameSources, "title" | "url">;
}

interface Listed extends Named {
  id: number;
  channelId: number;
  name: string;
}

const sourcesOf = ({ feed: { title, url }, importedTitle }: Named): NameSources => ({ title, importedTitle, url });
const isNamedByAddress = (follow: Named): boolean => goesByAddress(follow.options, sourcesOf(follow));

/** The name in posts, saves and exports. */
export function nameInPosts(follow: Named): string {
  return followName(follow.options, sourcesOf(follow));
}

/** The listed name without a number, which would soon be untrue in a message that stays. */
export function nameInNotices(follow: Named): string {
  return listedName(follow.options, sourcesOf(follow));
}

/**
 * Addresses that differ only in a secret give one name, so a channel's later ones get a number. `follows` are those of
 * whole channels, or else `ofOneFeed`, and their namesakes are then looked up.
 */
export async function numberNamesakes(db: Db, follows: readonly Listed[], ofOneFeed: boolean): Promise<void> {
  const named = follows.filter(isNamedByAddress);
  const others = ofOneFeed ? await possibleNamesakes(db, named) : [];
  const counts = new Map<string, number>();
  for (const follow of [...named, ...others].sort((a, b) => a.id - b.id)) {
    const key = `${follow.channelId} ${follow.name}`;
    const count = (counts.get(key) ?? 0) + 1;
    counts.set(key, count);
    if (count > 1) follow.name += ` (${count})`;
  }
}

/** The other follows in the channels of one feed's follows, whose addresses begin like that feed's. */
async function possibleNamesakes(db: Db, follows: readonly Listed[]): Promise<Listed[]> {
  const [first] = follows;
  if (!first) return [];
  const channelIds = follows.map(({ channelId }) => channelId);
  const rows = await db
    .selectFrom("follows")
    .innerJoin("feeds", "feeds.id", "follows.feedId")
    .select(["follows.id", "channelId", "options", "importedTitle", "title", "url"])
    .where("channelId", "in", idList(db, channelIds))
    .where("title", "is", null)
    .where("url", "<>", first.feed.url)
    // The name is the address itself only up to the first secret, and a backslash would be an escape.
    .where("url", "like", `%${first.name.replace(/[…\\].*/, "")}%`)
    .execute();
  return rows
    .map(({ options, title, url, ...row }) => ({ ...row, options: readOptions(options), feed: { title, url } }))
    .filter(isNamedByAddress)
    .map((follow) => ({ ...follow, name: nameInNotices(follow) }));
}
