// Following a URL takes two steps, `discoverFeed` and `followFeed`, because the user may have to choose between them.

import type { Account, ChannelRef } from "../../chat/refs.ts";
import type { Core } from "../../core.ts";
import { prepareDocument } from "../../feeds/entries/record.ts";
import { wakeChannels } from "../../posts/queue.ts";
import type { FeedChoice, FetchedFeed, PageOffer } from "../../sources/fetcher.ts";
import type { Db } from "../../store/tables.ts";
import { parsePageUrl } from "../../text/url/page-url.ts";
import { addFollow, type FollowRequest, type FollowResult } from "../add.ts";
import { type Follow, inChannel, listFollows } from "../follows.ts";
import { consumeFetchLimit } from "../limits/quota.ts";
import { followIdByUrl } from "../moves/former-feeds.ts";
import { type Actor, announce, announcedName } from "./announce.ts";
import { confirmAfterFiltering, confirmAtOnce } from "./sample-post.ts";

type Discovery =
  FetchedFeed | PageOffer | { kind: "choices"; choices: FeedChoice[] } | { kind: "refused"; reason: string };

/**
 * Fetches the feed at or behind a URL that a user typed, or with `selector` the page itself. It counts against their
 * MAX_FETCHES_PER_MINUTE.
 */
export async function discoverFeed(
  { store, fetcher, settings }: Pick<Core, "store" | "fetcher" | "settings">,
  account: Account,
  url: string,
  selector?: string,
): Promise<Discovery> {
  const reason = await consumeFetchLimit(store, account, settings.MAX_FETCHES_PER_MINUTE);
  if (reason) return { kind: "refused", reason };
  const found = await fetcher.find(url, selector);
  return found.kind === "failed" ? { kind: "refused", reason: found.message } : found;
}

/**
 * Follows a feed that `discoverFeed` fetched, or resumes a paused follow of it, and tells the channel that `actor` did
 * so: a new follow posts a sample entry. A person's own stream in the web reader takes no posts, and has no `actor`.
 */
export async function followFeed(
  services: Pick<Core, "store" | "jobs" | "settings">,
  request: Omit<FollowRequest, "document">,
  actor?: Actor,
): Promise<FollowResult> {
  const { store, jobs, settings } = services;
  const document = await prepareDocument(request.fetched.feed);
  const { result, confirmed } = await store.write(async (db) => {
    const result = await addFollow(db, { ...request, document }, settings, Date.now());
    return { result, confirmed: actor && result.kind === "added" && (await confirmAtOnce(db, result.follow, actor)) };
  });
  if (result.kind === "refused") return result;
  wakeChannels(jobs, result.queued);
  if (actor && result.kind === "added") {
    wakeChannels(jobs, confirmed ? [confirmed] : await confirmAfterFiltering(store, result.follow, actor));
  }
  if (actor && result.kind === "resumed") {
    await announce(services, actor, request.channel, ["resumed ", announcedName(result.follow), "."]);
  }
  return result;
}

export async function findFollowByUrl(db: Db, channel: ChannelRef, url: string | null): Promise<Follow | undefined> {
  const row = await db
    .selectFrom("channels")
    .select("id")
    .where((is) => is.and(inChannel(channel)))
    .executeTakeFirst();
  const id = row && url && (await followIdByUrl(db, row.id, url));
  return id ? (await listFollows(db, { id }))[0] : undefined;
}

/** The channel's follow of a page, if it follows exactly one of that page's lists. */
export async function findFollowOfPage(db: Db, channel: ChannelRef, address: string): Promise<Follow | undefined> {
  const follows = await listFollows(db, inChannel(channel));
  const ofPage = follows.filter(({ feed }) => parsePageUrl(feed.url)?.address === address);
  return ofPage.length === 1 ? ofPage[0] : undefined;
}
