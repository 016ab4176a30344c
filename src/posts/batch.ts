import type { PostsTable } from "../store/tables/posts.ts";
import type { Post } from "./load.ts";
import { countFitting } from "./render/list.ts";
import { isDigestTime, SAME_ARTICLE_MS } from "./transitions.ts";

/** How many waiting posts of one follow, and of a whole channel, get a message each. Older ones go into a roll-up. */
const SINGLES_PER_FOLLOW = 10;
const SINGLES_PER_CHANNEL = 25;
/** The number of choices that the menu under a list can hold. */
const POSTS_PER_LIST = 25;

/** How much of the queue `nextBatch` needs to see. */
export const LOOK_AHEAD = POSTS_PER_LIST + SINGLES_PER_CHANNEL;

/** The posts that go out as one message: a single post, or a list (a roll-up or a digest). */
export interface Batch {
  posts: [Post, ...Post[]];
  list: PostsTable["list"];
  /** Whether the digest goes on in another message. */
  unfinished?: boolean;
}

/** Decides which posts at the front of a channel's queue form the next message. */
export function nextBatch(first: Post, later: readonly Post[]): Batch {
  const queue = withoutRepeatedArticles([first, ...later]);
  // The posts of a refused list go out one by one, so that the entry which caused the refusal takes no other with it.
  const listable = (post: Post): boolean => post.kind === "auto" && post.refusals === 0 && post.dueAt === first.dueAt;
  const hasManyNewer = (post: Post, index: number): boolean => {
    const newer = queue.slice(index + 1).filter(({ kind }) => kind === "auto");
    const ofFollow = newer.filter(({ followId }) => followId === post.followId);
    return newer.length >= SINGLES_PER_CHANNEL || ofFollow.length >= SINGLES_PER_FOLLOW;
  };
  const digest = isDigestTime(first.dueAt);
  const front = queue.slice(0, POSTS_PER_LIST);
  const firstSingle = front.findIndex((post, index) => !listable(post) || !(digest || hasManyNewer(post, index)));
  const candidates = firstSingle < 0 ? front : front.slice(0, firstSingle);
  const listed = candidates.slice(0, countFitting(candidates));
  if (listed.length < (digest ? 1 : 2)) return { posts: [first], list: null };
  const unfinished = digest && queue[listed.length]?.dueAt === first.dueAt;
  return { posts: [first, ...listed.slice(1)], list: digest ? "digest" : "rollup", unfinished };
}

/** Leaves out the posts that `dropRepeatedArticles` will delete once an earlier post of the queue is sent. */
function withoutRepeatedArticles(queue: readonly Post[]): Post[] {
  const repeats = (post: Post, earlier: Post): boolean =>
    post.article === earlier.article &&
    post.feedId !== earlier.feedId &&
    Math.abs(post.queuedAt - earlier.queuedAt) < SAME_ARTICLE_MS;
  const kept: Post[] = [];
  for (const post of queue) {
    if (post.kind !== "auto" || !post.article || !kept.some((earlier) => repeats(post, earlier))) kept.push(post);
  }
  return kept;
}
