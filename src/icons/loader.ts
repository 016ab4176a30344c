import { setTimeout } from "node:timers/promises";
import { LRUCache } from "lru-cache";
import PQueue from "p-queue";
import type { Core } from "../core.ts";
import type { PageResult } from "../sources/fetcher.ts";
import { MINUTE } from "../time.ts";
import { findIcon, type Icon } from "./find.ts";
import { readIcon, storeIcon } from "./icons.ts";

const CONCURRENCY = { all: 12, person: 3 };
const MAX_QUEUED_PER_PERSON = 200;
/**
 * Counted from the first of a person's searches. A browser has only six connections to a server, which slow sites must
 * not keep from the reader's pages.
 */
const MAX_WAIT_MS = 1500;
const SHARED_BYTES = 4 * 1024 * 1024;

/** Null when the site has no icon, and `pending` when that is not known yet. */
export type LoadIcon = (
  personId: number,
  follow: { feedId: number; formerUrls: string[]; feed: { checkedAt: number | null } },
) => Promise<Icon | null | "pending">;

/** Gives a feed's stored icon, and searches in the background for one that is unknown or stale. */
export function createIconLoader({ store, fetcher, log }: Pick<Core, "store" | "fetcher" | "log">): LoadIcon {
  const all = new PQueue({ concurrency: CONCURRENCY.all });
  const people = new Map<number, { queue: PQueue; waited: Promise<"pending"> }>();
  const searches = new Map<number, Promise<Icon | null>>();
  const shared = { fetchHead: shareResults(fetcher.fetchHead), fetchIcon: shareResults(fetcher.fetchIcon) };

  async function search(feedId: number, formerUrls: string[]): Promise<Icon | null> {
    const feeds = store.db.selectFrom("feeds").select(["url", "site", "icon"]);
    const feed = await feeds.where("id", "=", feedId).executeTakeFirst();
    if (!feed) return null;
    const icon = await findIcon(shared, { ...feed, urls: [feed.url, ...formerUrls] });
    await store.write((db) => storeIcon(db, feedId, icon, Date.now()));
    return icon;
  }

  return async (personId, { feedId, formerUrls, feed }) => {
    // Until an imported feed is checked, its site and the icon that it declares are unknown.
    if (!feed.checkedAt) return "pending";
    const stored = await readIcon(store.db, feedId, Date.now());
    if (stored && !stored.stale) return stored.icon;
    let person = people.get(personId);
    if (!searches.has(feedId) && (person?.queue.size ?? 0) < MAX_QUEUED_PER_PERSON) {
      person ??= {
        queue: new PQueue({ concurrency: CONCURRENCY.person }).on("idle", () => people.delete(personId)),
        waited: setTimeout(MAX_WAIT_MS, "pending" as const, { ref: false }),
      };
      people.set(personId, person);
      const result = person.queue
        .add(() => all.add(() => search(feedId, formerUrls)))
        .catch((err: unknown) => {
          log.debug({ err }, "Could not store a site's icon");
          return null;
        })
        .finally(() => searches.delete(feedId));
      searches.set(feedId, result);
    }
    if (stored) return stored.icon;
    const running = searches.get(feedId);
    return running && person ? Promise.race([running, person.waited]) : "pending";
  };
}

/** Many feeds of one site, such as YouTube's channels, then cost that site one request for each URL. */
function shareResults(fetch: (url: string) => Promise<PageResult>): (url: string) => Promise<PageResult> {
  const results = new LRUCache<string, PageResult>({
    ttl: MINUTE,
    ttlAutopurge: true,
    maxSize: SHARED_BYTES,
    sizeCalculation: (result) => 1024 + (result.kind === "page" ? result.bytes.length : 0),
    ignoreFetchAbort: true,
    fetchMethod: (url) => fetch(url),
  });
  return (url) => results.forceFetch(url);
}
