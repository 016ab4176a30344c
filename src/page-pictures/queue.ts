import { nextBatch } from "../posts/batch.ts";
import type { Post } from "../posts/load.ts";
import { type EntryPage, isAwaited, type PageContext, requestPagePictures, waitForPagePicture } from "./fetch.ts";

/**
 * Asks at once for the pages of all posts in the queue that need one, and waits for that of the first post. Returns
 * true if it waited: the posts must then be loaded again.
 */
export async function awaitPagePictures(context: PageContext, queue: Post[], signal?: AbortSignal): Promise<boolean> {
  if (!queue.some(pageOf)) return false;
  const singles = singlePosts(queue);
  const unasked = singles.filter(({ unreadPage }) => unreadPage?.askedAt === null);
  await requestPagePictures(
    context,
    unasked.flatMap((post) => pageOf(post) ?? []),
  );
  const [first] = singles;
  const page = first && first === queue[0] && pageOf(first);
  if (!page) return false;
  await waitForPagePicture(context, page.entryId, signal);
  return true;
}

/** The page that a post's picture may still come from. The card's link is used, since it has no private feed's key. */
function pageOf({ unreadPage, entryId, card, state, refusals }: Post): EntryPage | null {
  if (!unreadPage || entryId === null || !card?.url || state !== "queued" || refusals > 0) return null;
  return unreadPage.askedAt === null || isAwaited(unreadPage.askedAt, Date.now()) ? { entryId, url: card.url } : null;
}

/** The posts that get a message each, up to the first list. A list shows no pictures, and more may join it. */
function singlePosts(queue: Post[]): Post[] {
  const listed = queue.findIndex((post, index) => nextBatch(post, queue.slice(index + 1)).list !== null);
  return listed < 0 ? queue : queue.slice(0, listed);
}
