// How the follows of one feed share the posts that one check may queue.
import type { ActiveFollow } from "../follows.ts";

/** Up to this many posts of a follow from one check always go out. More are a burst. */
export const USUAL_POSTS = 25;
/** The posts of one check are written in one transaction, which on SQLite everything else waits for. */
const POSTS_PER_CHECK = 30_000;
/** However many other servers follow the feed, a server gets this many posts, and up to this many for one follow. */
const ASSURED_PER_SERVER = 1000;
const ASSURED_PER_FOLLOW = 250;

interface Claim {
  follow: Pick<ActiveFollow, "platform" | "server" | "ref">;
  count: number;
}

/** How many posts each follow gets. If not all fit, servers get equal parts, and so do the follows of a server. */
export function sharesOfCheck(claims: readonly Claim[]): number[] {
  if (claims.reduce((sum, { count }) => sum + count, 0) <= POSTS_PER_CHECK) return claims.map(({ count }) => count);
  const serverOf = ({ follow }: Claim): string => `${follow.platform} ${follow.server || follow.ref}`;
  const followsByServer = new Map<string, number>();
  for (const server of claims.filter(({ count }) => count > 0).map(serverOf)) {
    followsByServer.set(server, (followsByServer.get(server) ?? 0) + 1);
  }
  return claims.map((claim) => {
    const follows = followsByServer.get(serverOf(claim)) ?? 1;
    const equal = POSTS_PER_CHECK / followsByServer.size / follows;
    const assured = Math.min(ASSURED_PER_FOLLOW, ASSURED_PER_SERVER / follows);
    return Math.min(claim.count, Math.floor(Math.max(USUAL_POSTS, equal, assured)));
  });
}
