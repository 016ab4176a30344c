import type { PageOffer } from "../fetcher.ts";

/** What chat and the web reader say above the lists of an offer. */
export function describeOffer({ lists, namesFeed, noFeed }: PageOffer): string {
  const why = namesFeed ? `${noFeed.message} Instead,` : "That page has no feed, but";
  return lists.length > 1
    ? `${why} I can watch the page itself for new entries. It has ${lists.length} lists. Which one shall I follow?`
    : `${why} I can watch the page itself for new entries in this list.`;
}
