import { MAX_MESSAGE_LENGTH } from "../chat/size.ts";
import type { PostsTable } from "../store/tables/posts.ts";
import type { Post } from "./load.ts";
import { listWeight } from "./render/list.ts";

/** How many waiting posts of one follow, and of a whole channel, get a message each. Older ones are rolled up. */
const SINGLES_PER_FOLLOW = 10;
const SINGLES_PER_CHANNEL = 25;
/** The choices that a menu holds. */
const LIST_LENGTH = 25;

/** How much of the queue `nextBatch` needs to see. */
export const LOOK_AHEAD = LIST_LENGTH + SINGLES_PER_CHANNEL;

/** The posts that go out as one message. */
export interface Batch {
  posts: [Post, ...Post[]];
  list: PostsTable["list"];
  /** Whether the digest goes on in another message. */
  unfinished?: boolean;
}

export function nextBatch(first: Post, later: readonly Post[]): Batch {
  const queue = [first, ...later];
  // A list that was refused goes out one by one, so that the entry at fault takes no other with it.
  const listable = (post: Post): boolean => post.kind === "auto" && post.refusals === 0 && post.dueAt === first.dueAt;
  const crowded = (post: Post, place: number): boolean => {
    const newer = queue.slice(place + 1).filter(({ kind }) => kind === "auto");
    const ofFollow = newer.filter(({ followId }) => followId === post.followId);
    return newer.length >= SINGLES_PER_CHANNEL || ofFollow.length >= SINGLES_PER_FOLLOW;
  };
  const digest = Boolean(first.dueAt);
  const listed: Post[] = [];
  for (const [place, post] of queue.slice(0, LIST_LENGTH).entries()) {
    if (!listable(post) || !(digest || crowded(post, place))) break;
    if (place > 0 && listWeight([...listed, post]) > MAX_MESSAGE_LENGTH) break;
    listed.push(post);
  }
  if (listed.length < (digest ? 1 : 2)) return { posts: [first], list: null };
  const unfinished = digest && queue[listed.length]?.dueAt === first.dueAt;
  return { posts: [first, ...listed.slice(1)], list: digest ? "digest" : "rollup", unfinished };
}
